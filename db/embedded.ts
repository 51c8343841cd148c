// The embedded Postgres: a real server on a unix socket, which outlives Drover's own and is adopted by the next.
import { execFile } from 'node:child_process';
import { chown, mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { diskFull, DroverError, messageOf } from '@/lib/errors';
import { EMBEDDED } from './connection';
import { type Binaries, prepareBinaries } from './postgres-binaries';

/** Recovery after a power cut can take a while on a slow disk. */
const WAIT_MS = 120_000;
const POLL_MS = 50;

export interface EmbeddedPaths {
  dir: string;
  socketDir: string;
  log: string;
}

/** Starts Postgres unless it runs already, and returns once it takes connections. */
export async function ensurePostgres(paths: EmbeddedPaths): Promise<void> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const running = await runningPostgres(paths.dir);
    if (running?.ready) return;
    if (!running) return start(paths);
  }
  throw await failure(paths, 'it is still starting or stopping');
}

/** False when it was not running. */
export async function stopPostgres({ dir }: EmbeddedPaths): Promise<boolean> {
  const running = await runningPostgres(dir);
  if (!running) return false;
  // Postgres's "fast" shutdown.
  process.kill(running.pid, 'SIGINT');
  for (const deadline = Date.now() + WAIT_MS; await runningPostgres(dir); await sleep(POLL_MS)) {
    if (Date.now() > deadline)
      throw new DroverError('conflict', `Postgres (pid ${running.pid}) did not stop.`);
  }
  return true;
}

async function runningPostgres(dir: string): Promise<{ pid: number; ready: boolean } | undefined> {
  const lines = (await readFile(join(dir, 'postmaster.pid'), 'utf8').catch(() => '')).split('\n');
  const pid = Number(lines[0]);
  // After a reboot the pid may belong to anything, and a copied data folder names the original's server.
  if (!(pid > 0) || !(await commandLine(pid)).includes(`postgres -D ${dir} `)) return undefined;
  return { pid, ready: lines[7]?.trim() === 'ready' };
}

async function commandLine(pid: number): Promise<string> {
  const line =
    process.platform === 'linux'
      ? readFile(`/proc/${pid}/cmdline`, 'utf8')
      : promisify(execFile)('ps', ['-ww', '-o', 'command=', '-p', String(pid)]).then(({ stdout }) => stdout);
  return (await line.catch(() => '')).replace(/[\0\n]/g, ' ');
}

async function start(paths: EmbeddedPaths): Promise<void> {
  const binaries = await prepareBinaries(`${paths.dir}-libraries`);
  try {
    if (!(await stat(paths.dir).catch(() => undefined))) await create(paths.dir, binaries);
    await handTo(binaries.uid ?? process.getuid?.(), paths.dir);
    await writeFile(join(paths.dir, 'drover.conf'), settings(paths.socketDir));
    // Locks that name a dead server. Postgres would trust them if their pid has been reused.
    await rm(join(paths.dir, 'postmaster.pid'), { force: true });
    await rm(join(paths.socketDir, `.s.PGSQL.${EMBEDDED.port}.lock`), { force: true });
    await binaries.run('pg_ctl', ['start', '-D', paths.dir, '-l', paths.log, '-t', String(WAIT_MS / 1000)]);
  } catch (error) {
    throw await failure(paths, messageOf(error));
  }
}

/** In a draft folder first, so that an interrupted first start leaves nothing half made. */
async function create(dir: string, binaries: Binaries): Promise<void> {
  const draft = `${dir}.new`;
  await rm(draft, { recursive: true, force: true });
  await mkdir(draft, { mode: 0o700 });
  await handTo(binaries.uid, draft);
  // No password: the only way in is a socket in a folder that is the owner's alone.
  const options = ['--encoding=UTF8', '--locale=C', '--auth=trust', `--username=${EMBEDDED.username}`];
  await binaries.run('initdb', ['-D', draft, ...options]);
  await writeFile(join(draft, 'postgresql.conf'), "\ninclude 'drover.conf'\n", { flag: 'a' });
  await rename(draft, dir);
}

/** Postgres insists on owning its folder, and root may run it as either of two users. */
async function handTo(uid: number | undefined, dir: string): Promise<void> {
  if (process.getuid?.() !== 0 || uid === undefined || (await stat(dir)).uid === uid) return;
  for (const name of [...(await readdir(dir, { recursive: true })), '.'])
    await chown(join(dir, name), uid, uid);
}

function settings(socketDir: string): string {
  const quoted = socketDir.replaceAll('"', '""').replace(/['\\]/g, '$&$&');
  return `# Written by Drover at each start. Put your own settings at the end of postgresql.conf.
listen_addresses = ''
port = ${EMBEDDED.port}
unix_socket_directories = '"${quoted}"'
shared_buffers = 32MB
max_connections = 50
max_wal_size = 256MB
min_wal_size = 32MB
io_method = sync
log_checkpoints = off
# A failed statement may hold a prompt.
log_min_error_statement = panic
`;
}

async function failure(paths: EmbeddedPaths, cause: string): Promise<DroverError> {
  const log = await readFile(paths.log, 'utf8').catch(() => '');
  const said = `${cause.replace(/^Command failed:.*\n/, '').trim()}\n${log.trim().split('\n').slice(-4).join('\n')}`;
  if (/No space left|ENOSPC/.test(said)) return diskFull();
  return new DroverError(
    'database_unavailable',
    `The embedded Postgres did not start: ${said.trim()}`,
    `Its log is ${paths.log}. To use your own Postgres instead, pass --database-url.`,
  );
}
