// The server's settings, and the layout of its data folder.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { EmbeddedPaths } from '@/db/embedded';
import { DroverError } from '@/lib/errors';
import packageJson from '@/package.json';

export const VERSION = packageJson.version;

/** The folder with the sources and their builds; this code runs from its dist/. */
export const APP_DIR = dirname(dirname(fileURLToPath(import.meta.url)));

export interface TlsFiles {
  cert: string;
  key: string;
}

export interface NetworkConfig {
  host: string;
  lan: boolean;
  tlsFiles: TlsFiles | undefined;
  /** Addresses and ranges. */
  trustedProxies: string[];
  publicUrl: URL | undefined;
  allowedHosts: string[];
  pushContact: string;
}

export interface PortRange {
  first: number;
  last: number;
}

export interface Config extends NetworkConfig {
  port: number;
  /** Where workspaces get their blocks of ports. */
  portRange: PortRange;
  /** Real paths. */
  roots: string[];
  paths: DataPaths;
  databaseUrl: string | undefined;
  /** Whether a snapshot is taken before a migration. */
  upgradeBackup: boolean;
  nodeName: string;
  /** Where other nodes reach this one. A port of 0 is any. */
  nodeAddress: { host: string; port: number } | undefined;
  /** The name of a lost node, whose place this one takes. */
  replaceNode: string | undefined;
  logLimitBytes: number;
  /** How long a chat's agent stays when it has nothing to do. */
  chatIdleMs: number;
  firstPassword: string | undefined;
  dev: boolean;
  /** The environment that the server was started with, before it or Next.js added anything. */
  inheritedEnv: NodeJS.ProcessEnv;
}

export interface DataPaths {
  dir: string;
  serverJson: string;
  secret: string;
  /** Says which node this data folder is. */
  folderId: string;
  /** There once the embedded database has been copied to an outside one. */
  databaseMoved: string;
  cliToken: string;
  /** The key and certificate of this machine's certificate authority, and the certificate alone. */
  authority: string;
  authorityCertificate: string;
  agentsConfig: string;
  extensions: string;
  sessions: string;
  drafts: string;
  trash: string;
  emptyRepository: string;
  /** The worktrees. */
  workspaces: string;
  /** Clones of other nodes' projects. */
  copies: string;
  /** A folder for each workspace: its log, and the files of its archive. */
  workspaceData: string;
  /** The output of each task's last check. */
  taskLogs: string;
  /** Git objects that were made only to look at uncommitted work. */
  scratch: string;
  /** A git folder for each standing agent. */
  standing: string;
  hostLog: string;
  socketDir: string;
  hostSocket: string;
  serverSocket: string;
  postgres: EmbeddedPaths;
}

export interface ServerJson {
  pid: number;
  url: string;
}

/** macOS allows 103 bytes for a socket's path, and Postgres adds a name of 19. */
const MAX_SOCKET_DIR_BYTES = 80;

export function expandHome(path: string, home = homedir()): string {
  return path === '~' || path.startsWith('~/') ? join(home, path.slice(1)) : path;
}

/** The real path, also of a folder that is yet to be made. */
function realFolder(path: string): string {
  return existsSync(path)
    ? realpathSync(path)
    : join(realFolder(dirname(path)), path.slice(dirname(path).length));
}

export function dataPaths(dataDir: string): DataPaths {
  const dir = realFolder(resolve(expandHome(dataDir)));
  const hash = (): string => createHash('sha256').update(dir).digest('hex').slice(0, 16);
  const inside = join(dir, 'run');
  // A comma or a colon would be read as a list of hosts or a port.
  const fits = Buffer.byteLength(inside) <= MAX_SOCKET_DIR_BYTES && !/[,:]/.test(inside);
  const socketDir = fits ? inside : `/tmp/drover-${process.getuid?.()}-${hash()}`;
  return {
    dir,
    serverJson: join(dir, 'server.json'),
    secret: join(dir, 'secret'),
    folderId: join(dir, 'folder-id'),
    databaseMoved: join(dir, 'database-moved'),
    cliToken: join(dir, 'cli-token'),
    authority: join(dir, 'authority.pem'),
    authorityCertificate: join(dir, 'ca.crt'),
    agentsConfig: join(dir, 'agents.toml'),
    extensions: join(dir, 'extensions'),
    sessions: join(dir, 'sessions'),
    drafts: join(dir, 'drafts'),
    trash: join(dir, 'trash'),
    emptyRepository: join(dir, 'empty.git'),
    workspaces: join(dir, 'workspaces'),
    copies: join(dir, 'copies'),
    workspaceData: join(dir, 'workspace-data'),
    taskLogs: join(dir, 'task-logs'),
    scratch: join(dir, 'scratch'),
    standing: join(dir, 'standing-agents'),
    hostLog: join(dir, 'host.log'),
    socketDir,
    hostSocket: join(socketDir, 'host.sock'),
    serverSocket: join(socketDir, 'server.sock'),
    postgres: { dir: join(dir, 'postgres'), socketDir, log: join(dir, 'postgres.log') },
  };
}

export function createDataFolder(paths: DataPaths): void {
  for (const dir of [paths.dir, paths.sessions, paths.socketDir])
    mkdirSync(dir, { recursive: true, mode: 0o700 });
  assertPrivate(paths.socketDir);
}

/** Whoever can enter the socket folder has the host and the database, with no password. */
export function assertPrivate(socketDir: string): void {
  const stats = lstatSync(socketDir, { throwIfNoEntry: false });
  if (!stats || (stats.isDirectory() && stats.uid === process.getuid?.() && (stats.mode & 0o077) === 0))
    return;
  throw new DroverError(
    'invalid_config',
    `${socketDir} holds Drover's sockets, so it must be a folder that only you can enter.`,
    'Run Drover as its owner, and set its mode to 700.',
  );
}

export function readServerJson(paths: DataPaths): ServerJson | undefined {
  try {
    return JSON.parse(readFileSync(paths.serverJson, 'utf8')) as ServerJson;
  } catch {
    return undefined;
  }
}
