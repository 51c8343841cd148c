// `drover backup`, `export`, `import`, `restore` and `move-database`.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Backup, ImportReport } from '@/lib/contracts/backups';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { expandHome } from '../platform/config';
import type { LoadRestorer } from '../platform/restoring';
import { connect } from './connect';
import { copyTo } from './download';
import { EXIT, usage } from './failures';
import { openSource, STDIN } from './input';
import { clientCommand, dataDirOption, examples, pairs, pathsOf, setting } from './options';
import { print } from './output';
import { newPassphrase, passphraseOption, withPassphrase } from './passphrase';
import { secretOf } from './secret-file';

interface Options {
  team?: string;
  user?: string;
  secrets?: boolean;
  passphrase?: string;
  dryRun?: boolean;
  keepExisting?: boolean;
  rename?: Record<string, string>;
  move?: Record<string, string>;
  paused?: boolean;
  filesOnly?: boolean;
  databaseUrl?: string;
  node?: string;
}

const bullets = (lines: string[]): string[] => lines.map((line) => `- ${line}`);

function wanted({ secrets, passphrase }: Options): Promise<string | undefined> | undefined {
  return secrets || passphrase !== undefined ? newPassphrase(passphrase) : undefined;
}

function saved(path: string, { bytes, secrets, filesOf, lacksFilesOf }: Backup): string {
  const inside =
    secrets === 'none' ? 'without passwords and keys; --secrets adds them' : 'encrypted, with secrets';
  const lacks = lacksFilesOf
    ? ` It has the files of ${filesOf}, and none from ${lacksFilesOf}; --node chooses whose.`
    : '';
  return `Saved ${path} (${formatBytes(bytes)}, ${inside}).${lacks}`;
}

async function snapshot(command: Command): Promise<void> {
  const { api } = await connect(command);
  const { node, ...options } = command.opts<Options>();
  const made = await api.call('backups.create', { node, passphrase: await wanted(options) });
  const { path } = await api.call('backups.getSettings', { node });
  print(command, made, saved(join(path, made.name), made));
}

async function exportTo(file: string, command: Command): Promise<void> {
  const options = command.opts<Options>();
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats?.isFile())
    throw new DroverError('conflict', `${file} exists.`, 'Delete it, or give another name.');
  if (file === STDIN && process.stdout.isTTY)
    throw usage('A backup is not text.', 'Name a file, or pipe it on.');
  const connection = await connect(command);
  const { api } = connection;
  const { team, user, node } = options;
  const passphrase = await wanted(options);
  const made = await api.call('backups.create', {
    team,
    user,
    node,
    passphrase,
    savedPassphrase: false,
    asExport: true,
  });
  const path = stats?.isDirectory() ? join(file, made.name) : file;
  process.umask(0o077);
  try {
    await copyTo(
      connection,
      await api.open('backups.download', { node, name: made.name }),
      file === STDIN ? undefined : path,
    );
  } finally {
    await api.call('backups.delete', { node, name: made.name });
  }
  if (file !== STDIN) print(command, { ...made, path }, saved(path, made));
}

function wordsFor({ imported, conflicts, rows, notes }: ImportReport): string {
  const added = Object.entries(rows).map(([table, amount]) => `${table.replaceAll('_', ' ')} ${amount}`);
  return [
    ...(conflicts.length > 0
      ? [
          'Conflicts, which --rename, --move or --keep-existing can settle:',
          ...bullets(conflicts.map(({ message }) => message)),
        ]
      : [
          `${imported ? 'Imported' : 'No conflicts. It would import'}: ${added.join(', ') || 'nothing new'}.`,
        ]),
    ...(notes.length > 0 ? ['Notes:', ...bullets(notes)] : []),
  ].join('\n');
}

async function importFrom(file: string, command: Command): Promise<void> {
  const {
    passphrase: source,
    dryRun,
    keepExisting,
    rename: renames,
    move: moves,
    node,
  } = command.opts<Options>();
  const { api } = await connect(command);
  const isStored =
    !existsSync(file) && (await api.call('backups.list', { node })).items.some(({ name }) => name === file);
  const headers = { 'content-type': 'application/octet-stream' };
  const { name } = isStored
    ? { name: file }
    : await api.call('backups.upload', { node }, { headers, body: await openSource(file) });
  try {
    const report = await withPassphrase(source, (passphrase) =>
      api.call('backups.import', { node, name, passphrase, dryRun, keepExisting, renames, moves }),
    );
    print(command, report, wordsFor(report));
    if (report.conflicts.length > 0) process.exitCode = EXIT.refused;
  } finally {
    if (!isStored) await api.call('backups.delete', { node, name });
  }
}

async function restoreFrom(file: string, command: Command, restorer: LoadRestorer): Promise<void> {
  const {
    passphrase: source,
    databaseUrl: url,
    move: moves = {},
    paused = false,
    filesOnly = false,
  } = command.opts<Options>();
  const databaseUrl = secretOf(url, '--database-url', expandHome)?.trim();
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new DroverError('not_found', `There is no file ${file}.`);
  if (!stats.isFile()) throw usage(`${file} is not a plain file.`, 'Name the backup itself.');
  const wish = { file, paths: pathsOf(command), databaseUrl, moves, paused, filesOnly };
  const restored = await withPassphrase(source, async (passphrase) =>
    (await restorer()).restoreBackup({ ...wish, passphrase }),
  );
  const { scope, createdAt, dataDir, notes } = restored;
  const what = scope.name === null ? 'everything' : `the ${scope.kind} ${scope.name}`;
  const lines = [
    `Restored ${filesOnly ? 'files' : what} as of ${createdAt} into ${dataDir}.`,
    ...bullets(notes),
    'Start it with `drover serve` and the flags that it had.',
  ];
  print(command, restored, lines.join('\n'));
}

async function moveTo(command: Command, restorer: LoadRestorer): Promise<void> {
  const databaseUrl = secretOf(command.opts<Options>().databaseUrl, '--database-url', expandHome)?.trim();
  if (!databaseUrl) throw usage('It needs a database to move to.', 'Name an empty one with --database-url.');
  const paths = pathsOf(command);
  await (await restorer()).moveDatabase({ paths, databaseUrl });
  const words = `Moved. From now on, give \`drover serve\` that --database-url. The old database stays in ${paths.postgres.dir} until you delete it.`;
  print(command, { oldDatabase: paths.postgres.dir }, words);
}

export function addBackupCommands(program: Command, _: unknown, restorer: LoadRestorer): void {
  const making = (command: Command): Command =>
    command
      .option('--secrets', 'add passwords and keys, and ask for a passphrase to encrypt it with')
      .addOption(passphraseOption())
      .option('--node <name>', 'the node that takes it, with its own files');
  const opening = (command: Command): Command =>
    command
      .addOption(passphraseOption())
      .option('--move <old=new>', 'a folder that is somewhere else now; repeatable', pairs);

  making(
    clientCommand(program, 'backup', 'take a snapshot into the backup folder; `drover backups` lists them'),
  ).action((_options, command: Command) => snapshot(command));

  examples(
    making(clientCommand(program, 'export <file>', 'save everything, a team or a user to a file here')),
    'export all.drover-backup --secrets',
    'export web.drover-backup --team web',
  )
    .option('--team <team>', 'only this team')
    .option('--user <user>', 'only this user')
    .action((file: string, _options, command: Command) => exportTo(file, command));

  examples(
    opening(clientCommand(program, 'import <file>', 'add a backup to the running server, all or nothing')),
    'import web.drover-backup --dry-run',
    'import web.drover-backup --rename ada=ada2 --move /home/ada=/srv/ada',
  )
    .option('--node <name>', 'the node that gets its projects and files')
    .option('--dry-run', 'only list what would be added, and the conflicts')
    .option('--rename <old=new>', "another name for one of the backup's users or teams; repeatable", pairs)
    .option('--keep-existing', "in a conflict, keep what is here and leave out the backup's")
    .action((file: string, _options, command: Command) => importFrom(file, command));

  opening(program.command('restore <file>').description('make an empty data folder into what a backup holds'))
    .option('--paused', 'with tasks, schedules, webhooks, extensions and snapshots off, as for a rehearsal')
    .option('--files-only', 'bring back one lost node, and leave the shared database as it is')
    .addOption(dataDirOption())
    .addOption(setting('--database-url <url>', 'into this empty database, not an embedded one'))
    .option('--json', 'print the report as JSON')
    .action((file: string, _options, command: Command) => restoreFrom(file, command, restorer));

  program
    .command('move-database')
    .description('copy the embedded database to an outside Postgres, while sessions go on')
    .addOption(dataDirOption())
    .addOption(setting('--database-url <url>', 'an empty database, or @FILE with its URL'))
    .option('--json', 'print the report as JSON')
    .action((_options, command: Command) => moveTo(command, restorer));
}
