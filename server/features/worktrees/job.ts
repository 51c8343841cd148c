// The commands that prepare, check or stop a workspace, and their log. They have no terminal, so none can stop to ask.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { open, rm as removeOwn } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { DroverError } from '@/lib/errors';
import { inWords } from '@/lib/format';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import { rm } from '../../platform/isolation/disk';
import { spawn } from '../../platform/isolation/programs';
import { ownPaths, sandboxedSiteOf } from '../../platform/isolation/scope';
import type { Env } from '../../platform/login-env';
import type { Services } from '../services';
import type { Place } from '../workspaces';

const MAX_LOG_BYTES = 16 * 1024 * 1024;
const SHOWN_BYTES = 256 * 1024;
/** A daemon that a script leaves behind keeps its output open for ever. */
const LAST_OUTPUT_MS = 200;

export function dataDirOf({ config }: Platform, id: string): string {
  return join(ownPaths(config.paths).workspaceData, id);
}

/** The server writes it, so it lies where no account can put a link. */
export const logPathOf = ({ config }: Platform, id: string): string =>
  join(config.paths.workspaceData, id, 'prepare.log');

export async function removeData(platform: Platform, id: string): Promise<void> {
  await rm(dataDirOf(platform, id), { recursive: true, force: true });
  await removeOwn(dirname(logPathOf(platform, id)), { recursive: true, force: true });
}

/** The host finds a job's processes by this mark, also those of a server that was killed. */
const markOf = (id: string): string => `workspace-${id}`;

export async function endJobs({ host }: Platform, id: string): Promise<void> {
  await host.request('kill', { sessionId: markOf(id) });
}

export async function readJobLog(logPath: string): Promise<string> {
  const file = await open(logPath).catch(() => undefined);
  if (!file) return '';
  try {
    const position = Math.max(0, (await file.stat()).size - SHOWN_BYTES);
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(SHOWN_BYTES), position });
    const lines = stripVTControlCharacters(buffer.toString('utf8', 0, bytesRead)).split(/\r*\n/);
    // Of a progress bar, only its last state.
    return lines.map((line) => line.slice(line.lastIndexOf('\r') + 1)).join('\n');
  } finally {
    await file.close();
  }
}

export class Job {
  readonly dataDir: string;
  private logBytes = 0;

  constructor(
    private readonly parts: { platform: Platform; services: Services },
    readonly place: Place,
    readonly signal: AbortSignal,
    readonly logPath = logPathOf(parts.platform, place.id),
  ) {
    this.dataDir = dataDirOf(parts.platform, place.id);
    mkdirSync(dirname(logPath), { recursive: true, mode: 0o700 });
  }

  clearLog(): void {
    writeFileSync(this.logPath, '');
    this.logBytes = 0;
  }

  say(line: string): void {
    this.write(Buffer.from(`${line}\n`));
  }

  /** Runs a line in the user's words. */
  async shell(command: string, timeoutMs: number, dir = '.'): Promise<void> {
    const { env, lacks } = await this.parts.services.environmentOf(this.place);
    for (const { message, hint = '' } of lacks) this.say(`${message} ${hint}`);
    this.say(`${dir === '.' ? '' : `${dir} `}$ ${command}`);
    const site = sandboxedSiteOf(this.place.path);
    return this.run(['/bin/sh', '-c', command], {
      box: site && (await this.parts.platform.sandboxes.box(site)),
      label: command,
      env,
      timeoutMs,
      cwd: join(this.place.path, dir),
    });
  }

  async run(
    argv: string[],
    {
      label,
      timeoutMs,
      cwd,
      env: own,
      box,
    }: { label: string; timeoutMs: number; cwd: string; env?: Env; box?: string[] },
  ): Promise<void> {
    const { id } = this.place;
    const { platform } = this.parts;
    const env: Env = {
      ...(await platform.loginEnv.get()),
      ...own,
      ...{ DROVER_URL: platform.url, DROVER_SESSION_ID: markOf(id), DROVER_WORKSPACE_ID: id },
      GIT_TERMINAL_PROMPT: '0',
    };
    this.signal.throwIfAborted();
    const child = spawn({ argv, cwd, env }, { box, detached: true });
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (bytes: Buffer) => this.write(bytes));

    const ending = AbortSignal.any([this.signal, AbortSignal.timeout(timeoutMs)]);
    const end = (): void =>
      void endJobs(platform, id)
        .catch(logFailure)
        .finally(() => child.kill('SIGKILL'));
    ending.addEventListener('abort', end);
    const code = await new Promise<number | null>((resolve, reject) => {
      child.on('error', reject).on('close', resolve);
      child.on('exit', (exitCode) => setTimeout(resolve, LAST_OUTPUT_MS, exitCode));
    }).finally(() => ending.removeEventListener('abort', end));

    this.signal.throwIfAborted();
    if (code === 0) return;
    const outcome = ending.aborted
      ? `took over ${inWords(timeoutMs)}`
      : `failed${code ? ` with exit code ${code}` : ''}`;
    const hint =
      code === 127
        ? 'A program that it needs is not on your PATH. Install it, then retry.'
        : 'See the log, mend the cause, and retry.';
    throw new DroverError('conflict', `\`${label}\` ${outcome}.`, hint);
  }

  private write(bytes: Buffer): void {
    try {
      // The end of a log says more than its start.
      if ((this.logBytes += bytes.length) > MAX_LOG_BYTES) this.clearLog();
      appendFileSync(this.logPath, bytes);
    } catch (error) {
      logFailure(error);
    }
  }
}
