// Backups: snapshots by hand and on a schedule, exports, and imports.
import { access, constants, open, realpath, rm, stat } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { eq, or, sql } from 'drizzle-orm';
import { teams, users } from '@/db/schema';
import type { BackupState } from '@/lib/contracts/backups';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { AreaHandlers, Context } from '../../platform/actions';
import { upTo } from '../../platform/bodies';
import { expandHome } from '../../platform/config';
import { logFailure } from '../../platform/errors';
import { isWithin } from '../../platform/safe-paths';
import { readSecret } from '../../platform/secrets';
import { createTurns } from '../../platform/turns';
import { type Archive, openArchive, readToEnd, requireWhole } from './archive/read';
import { requireKnownSchema } from './database/migrations';
import { find, folderOf, list, readyFolder, store } from './folder';
import { importBackup, IMPORTING } from './import';
import { cannotHoldSecrets } from './nodes';
import { createSchedule } from './schedule';
import { DEFAULT_FOLDER, readPassphrase, readSettings, writePassphrase, writeSettings } from './settings';
import { takeBackup, type Wish } from './take';

export { moveDatabase } from './move';
export { restoreBackup } from './restore';
export { snapshotBeforeUpgrade } from './upgrade';

export interface Backups {
  handlers: AreaHandlers<'backups'>;
  start(): void;
}

async function* uploadOf({ body, header }: Context): AsyncGenerator<Uint8Array> {
  const tooLarge = (): DroverError =>
    new DroverError(
      'too_large',
      `An uploaded backup can have ${formatBytes(LIMITS.backupUploadBytes)} at most.`,
      'Copy it into the backup folder instead.',
    );
  if (Number(header('content-length')) > LIMITS.backupUploadBytes) throw tooLarge();
  yield* upTo(body, LIMITS.backupUploadBytes, tooLarge);
}

export function createBackups(platform: Platform): Backups {
  const { db, config, host, cluster, stopping } = platform;
  const { paths } = config;
  const inTurn = createTurns();
  const alone = <Result>(task: () => Promise<Result>): Promise<Result> => inTurn('work', task);
  const schedule = createSchedule(platform, alone);
  const folder = async (): Promise<string> => folderOf(paths, await readSettings(paths));

  async function whoseOf(team: string | undefined, user: string | undefined): Promise<Wish['whose']> {
    if (team && user) throw new DroverError('invalid_input', 'Give a team or a user, not both.');
    const given = team ?? user;
    if (!given) return undefined;
    const [kind, table, name] = team
      ? (['team', teams, teams.name] as const)
      : (['user', users, users.username] as const);
    const [found] = await db
      .select({ id: table.id, name })
      .from(table)
      .where(or(eq(table.id, given), sql`lower(${name}) = lower(${given})`));
    if (found) return { kind, ...found };
    throw new DroverError('not_found', `There is no ${kind} ${given}.`, `\`drover ${kind}s\` lists them.`);
  }

  /** With no passphrase given, the server tries its own. */
  async function opened(name: string, given: string | undefined): Promise<Archive> {
    const dir = await folder();
    const { secrets } = await find(dir, name);
    const own = secrets === 'dataFolder' ? await readSecret(paths.secret) : await readPassphrase(paths);
    return openArchive(join(dir, name), given ?? own).catch((error: unknown) =>
      given === undefined && own !== undefined
        ? openArchive(join(dir, name), undefined)
        : Promise.reject(error),
    );
  }

  async function usableFolder(given: string): Promise<string> {
    const path = expandHome(given.trim());
    if (!isAbsolute(path))
      throw new DroverError('invalid_input', `${path} is not a full path.`, 'Start it with / or ~/.');
    const real = await realpath(await readyFolder(paths, { folder: path }));
    if (isWithin(paths.dir, real) && real !== join(paths.dir, DEFAULT_FOLDER))
      throw new DroverError('invalid_input', `${path} is in the data folder.`, 'Choose one on another disk.');
    await access(real, constants.W_OK);
    return real;
  }

  async function state(): Promise<BackupState> {
    const settings = await readSettings(paths);
    const path = folderOf(paths, settings);
    const [own, data] = await Promise.all([path, paths.dir].map((dir) => stat(dir).catch(() => undefined)));
    return {
      ...{ ...settings, path, ...(await schedule.state()) },
      sharesDisk: own ? own.dev === data?.dev : settings.folder === null,
      hasPassphrase: (await readPassphrase(paths)) !== undefined,
    };
  }

  const handlers: Backups['handlers'] = {
    'backups.list': async () => ({ items: await list(await folder()), nextCursor: null }),

    async 'backups.create'({ team, user, passphrase: given, savedPassphrase, asExport }, context) {
      const whose = await whoseOf(team, user);
      const text = given ?? (savedPassphrase && !whose ? await readPassphrase(paths) : undefined);
      const passphrase = text === undefined ? undefined : ({ text, with: 'passphrase' } as const);
      const wish: Wish = { reason: 'manual', whose, passphrase, asExport, signal: stopping };
      const made = await alone(() => takeBackup(config, wish));
      const { name, bytes, pruned } = made;
      await context.record({
        ownerId: null,
        data: { name, bytes, pruned, of: whose?.name, encrypted: Boolean(text) },
      });
      return made;
    },

    async 'backups.download'({ name }) {
      const dir = await folder();
      const { bytes } = await find(dir, name);
      return { body: (await open(join(dir, name))).createReadStream(), fileName: name, length: bytes };
    },

    async 'backups.upload'(_, context) {
      const dir = await readyFolder(paths, await readSettings(paths));
      const stored = await store(dir, 'uploaded', uploadOf(context), async (draft) =>
        requireKnownSchema((await requireWhole(draft)).schema),
      );
      await context.record({ ownerId: null, data: { name: stored.name } });
      return stored;
    },

    'backups.verify': ({ name, passphrase }) =>
      alone(async () => {
        const archive = await opened(name, passphrase);
        requireKnownSchema(archive.header.schema);
        await readToEnd(archive.blocks());
        return { ok: true } as const;
      }),

    async 'backups.import'({ name, passphrase, ...wish }, context) {
      const report = await alone(async () => importBackup(platform, await opened(name, passphrase), wish));
      if (!report.imported) return (context.nothingChanged(), report);
      await context.record({ ownerId: null, data: { name, rows: report.rows } });
      // As after a reboot: what the rows call running, and the host does not know, is lost.
      host.caughtUp.emit();
      return report;
    },

    async 'backups.delete'({ name }, context) {
      const dir = await folder();
      await rm(join(dir, (await find(dir, name)).name), { force: true });
      await context.record({ ownerId: null, data: { name } });
      return { ok: true };
    },

    'backups.getSettings': state,

    'backups.updateSettings': ({ passphrase, node: _, ...changes }, context) =>
      inTurn('settings', async () => {
        if (passphrase && !cluster.hasKey(cluster.self)) throw cannotHoldSecrets(cluster.self.name);
        if (changes.folder) changes.folder = await usableFolder(changes.folder);
        await writeSettings(paths, { ...(await readSettings(paths)), ...changes });
        if (passphrase !== undefined) await writePassphrase(paths, passphrase);
        const encrypted = passphrase === undefined ? undefined : passphrase !== null;
        await context.record({ ownerId: null, data: { ...changes, encrypted } });
        schedule.lookAgain();
        return state();
      }),
  };

  return {
    handlers,
    start() {
      // What a killed import has left.
      alone(() => rm(join(paths.dir, IMPORTING), { recursive: true, force: true })).catch(logFailure);
      schedule.start();
    },
  };
}
