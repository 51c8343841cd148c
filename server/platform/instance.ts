// The processes that belong to one data folder: claiming it for a server, and stopping them.
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { stopPostgres } from '@/db/embedded';
import { DroverError } from '@/lib/errors';
import { connectIfListening, isListening, listenAlone } from '../host/unix-socket';
import { assertPrivate, type DataPaths, readServerJson } from './config';
import { HostConnection } from './host-connection';

const STOP_GRACE_MS = 10_000;
const POLL_MS = 25;

export interface RunningServer {
  url: string;
  /** The one-time link, while there is no user. */
  setupUrl: string | undefined;
  /** Where other devices reach it. */
  origins: string[];
  /** Of the authority that they must trust, if it is this machine's. */
  fingerprint: string | undefined;
  stop(): Promise<void>;
}

/** Holds the data folder until this process ends. */
export async function claimDataFolder(paths: DataPaths): Promise<void> {
  const lock = createServer((socket) => socket.on('error', () => socket.destroy()).end(String(process.pid)));
  if (await listenAlone(lock.unref(), paths.serverSocket)) return;
  const url = readServerJson(paths)?.url;
  throw new DroverError(
    'conflict',
    `Another Drover server (pid ${await serverPid(paths)}${url ? `, ${url}` : ''}) is already using the data folder ${paths.dir}.`,
    'Use that one, end it with `drover stop`, or choose another folder with --data-dir.',
  );
}

/** From the server itself: the pid in a file may have passed to another program. */
async function serverPid(paths: DataPaths): Promise<number | undefined> {
  const socket = await connectIfListening(paths.serverSocket);
  return (socket && Number(await text(socket))) || undefined;
}

async function closes(socketPath: string): Promise<boolean> {
  for (const deadline = Date.now() + STOP_GRACE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    if (!(await isListening(socketPath).catch(() => true))) return true;
  }
  return false;
}

async function stopServer(paths: DataPaths): Promise<boolean> {
  const pid = await serverPid(paths);
  if (!pid) return false;
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    process.kill(pid, signal);
    if (await closes(paths.serverSocket)) break;
  }
  return true;
}

async function stopHost(paths: DataPaths): Promise<boolean> {
  const socket = await connectIfListening(paths.hostSocket);
  if (!socket) return false;
  const connection = new HostConnection(socket);
  await connection.request('shutdown', {});
  connection.close();
  return closes(paths.hostSocket);
}

/** Says which of them were running. */
export async function stopInstance(
  paths: DataPaths,
  all: boolean,
): Promise<{ server: boolean; host: boolean; database: boolean }> {
  assertPrivate(paths.socketDir);
  return {
    server: await stopServer(paths),
    host: all && (await stopHost(paths)),
    database: all && (await stopPostgres(paths.postgres)),
  };
}

/** True also when that cannot be told. */
export function isServed(paths: DataPaths): Promise<boolean> {
  return isListening(paths.serverSocket).catch(() => true);
}
