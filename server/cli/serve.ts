// `drover serve` and `drover stop`.
import { realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Config, dataPaths, expandHome, type PortRange, VERSION } from '../platform/config';
import type { RunningServer } from '../platform/instance';
import { configureLog, log, LOG_FORMATS, LOG_LEVELS, type LogSettings } from '../platform/log';
import { greeting } from './greeting';
import { addNetworkOptions, networkConfigOf } from './network-options';
import { addNodeOptions } from './node-options';
import { dataDirOption, oneOf, pathsOf, repeated, setting, wholeNumber } from './options';
import { print } from './output';
import { secretOf } from './secret-file';

export type StartServer = (config: Config) => Promise<RunningServer>;

interface ServeOptions {
  port: number;
  portRange: PortRange;
  root?: string[];
  dataDir: string;
  databaseUrl?: string;
  upgradeBackup: 'on' | 'off';
  nodeName: string;
  nodeAddress?: Config['nodeAddress'];
  replaceNode?: string;
  logLimitMb: number;
  chatIdle: number;
  logFormat: LogSettings['format'];
  logLevel: LogSettings['level'];
  dev?: boolean;
}

/** npm runs scripts in the package's folder, but a relative path means where the user was. */
export function fromUser(path: string): string {
  return resolve(
    process.env.npm_package_name === 'drover' ? (process.env.INIT_CWD ?? '') : '',
    expandHome(path),
  );
}

function realRoot(root: string): string {
  const path = fromUser(root);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return realpathSync(path);
  throw new DroverError(
    'folder_missing',
    `The root ${path} does not exist, or is not a folder.`,
    'Create it, or correct --root.',
  );
}

function portRange(text: string): PortRange {
  const [first = 0, last = 0] = (/^\s*(\d+)\s*(?:[-–:]|\.\.)\s*(\d+)\s*$/.exec(text)?.slice(1) ?? []).map(
    Number,
  );
  const block = 2 * LIMITS.portsPerWorkspace;
  if (first >= 1024 && last <= 65535 && last - first + 1 >= block) return { first, last };
  throw new InvalidArgumentError(`Give at least ${block} ports between 1024 and 65535, such as 20000-29999.`);
}

export function configOf(command: Command): Config {
  const options = command.opts<ServeOptions>();
  const fromEnv = command.getOptionValueSource('root') === 'env';
  const roots = options.root?.flatMap((root) => (fromEnv ? root.split(delimiter).filter(Boolean) : root)) ?? [
    homedir(),
  ];

  const databaseUrl = secretOf(options.databaseUrl, '--database-url', fromUser)?.trim();
  if (databaseUrl && !/^postgres(ql)?:\/\//i.test(databaseUrl)) {
    throw new DroverError(
      'invalid_config',
      '--database-url is not a Postgres URL.',
      'It looks like postgres://user:password@host:5432/database.',
    );
  }
  const firstPassword = secretOf(process.env.DROVER_PASSWORD, 'DROVER_PASSWORD', fromUser);
  if (
    firstPassword &&
    (firstPassword.length < LIMITS.passwordMinChars || firstPassword.length > LIMITS.passwordMaxChars)
  ) {
    throw new DroverError(
      'invalid_config',
      `DROVER_PASSWORD must have ${LIMITS.passwordMinChars} to ${LIMITS.passwordMaxChars} characters.`,
      'Choose another, or unset it to get a set-up link.',
    );
  }
  return {
    ...networkConfigOf(command, fromUser),
    port: options.port,
    portRange: options.portRange,
    roots: [...new Set(roots.map(realRoot))],
    paths: dataPaths(fromUser(options.dataDir)),
    databaseUrl,
    upgradeBackup: options.upgradeBackup === 'on',
    nodeName: options.nodeName,
    nodeAddress: options.nodeAddress,
    replaceNode: options.replaceNode,
    logLimitBytes: options.logLimitMb * 1024 * 1024,
    chatIdleMs: options.chatIdle * 1000,
    firstPassword,
    dev: options.dev ?? false,
    inheritedEnv: { ...process.env },
  };
}

async function serve(command: Command, startServer: StartServer): Promise<void> {
  const config = configOf(command);
  // Its output may be a file on a full disk, or a pipe that has closed.
  for (const stream of [process.stdout, process.stderr])
    stream.removeAllListeners('error').on('error', () => undefined);
  const { logFormat: format, logLevel: level } = command.opts<ServeOptions>();
  const secrets = [config.firstPassword, URL.parse(config.databaseUrl ?? '')?.password].flatMap(
    (one) => one ?? [],
  );
  // At a terminal, the greeting says all that.
  const note = (...entry: Parameters<typeof log>): unknown => process.stderr.isTTY || log(...entry);
  const restoreConsole = configureLog({ format, level, secrets });
  const starting = startServer(config);
  // A start that fails is told as any command's failure is.
  if (format === 'text') starting.catch(restoreConsole);
  function stop(): void {
    note('info', 'Stopping');
    void starting.then((running) => running.stop()).finally(() => process.exit(0));
  }
  // The launcher was killed, and nobody would know that this is still running.
  process.once('disconnect', stop);
  const server = await starting;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  note('info', 'Started', { url: server.url, version: VERSION, pid: process.pid });
  console.log(greeting(server));
}

async function stop(command: Command): Promise<void> {
  const { all = false } = command.opts<{ all?: boolean }>();
  const { stopInstance } = await import('../platform/instance');
  const stopped = await stopInstance(pathsOf(command), all);
  const names = [
    stopped.server && 'the server',
    stopped.host && 'the host with its sessions',
    stopped.database && 'the database',
  ];
  const list = new Intl.ListFormat('en-GB').format(names.filter((name) => name !== false));
  print(
    command,
    stopped,
    list
      ? `Stopped ${list}.${all ? '' : ' Sessions go on.'}`
      : `${all ? 'Nothing' : 'No server'} was running.`,
  );
}

export function addServeOptions(command: Command): Command {
  return addNodeOptions(addNetworkOptions(command))
    .addOption(
      setting('--port <number>', 'the port; 0 picks a free one')
        .default(4180)
        .argParser(wholeNumber(0, 65535)),
    )
    .addOption(
      // Below the ports that the system hands out by itself.
      setting('--port-range <first-last>', "the ports for workspaces' services and previews")
        .default({ first: 20_000, last: 29_999 }, '20000-29999')
        .argParser(portRange),
    )
    .addOption(
      setting('--root <dir>', 'a folder that may hold projects; repeatable (default: your home)').argParser(
        repeated,
      ),
    )
    .addOption(dataDirOption())
    .addOption(
      setting('--database-url <url>', 'use this Postgres, not the embedded one; @FILE reads it from a file'),
    )
    .addOption(
      setting('--upgrade-backup <choice>', 'take a snapshot before upgrading the database')
        .choices(['on', 'off'])
        .default('on'),
    )
    .addOption(
      setting('--log-limit-mb <number>', 'the most output kept on disk for a session')
        .default(256)
        .argParser(wholeNumber(1, 1_000_000)),
    )
    .addOption(
      setting('--chat-idle <seconds>', "how long a chat's agent stays when it has nothing to do")
        .default(300)
        .argParser(wholeNumber(1, 7 * 24 * 3600)),
    )
    .addOption(
      setting('--log-format <format>', "of the server's log on standard error: text or json")
        .default('text')
        .argParser(oneOf(LOG_FORMATS)),
    )
    .addOption(
      setting('--log-level <level>', 'the least that is logged: debug, info, warn or error')
        .default('info')
        .argParser(oneOf(LOG_LEVELS)),
    );
}

export function addServerCommands(program: Command, startServer: StartServer): void {
  addServeOptions(program.command('serve').description('run the server in the foreground'))
    .addOption(new Option('--dev').hideHelp())
    .action((_, command: Command) => serve(command, startServer));

  program
    .command('stop')
    .description('stop the server; sessions go on')
    .option('--all', 'also end every session, the host and the embedded database')
    .addOption(dataDirOption())
    .option('--json', 'print what was stopped')
    .action((_, command: Command) => stop(command));
}
