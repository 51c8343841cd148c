// Files that an agent names or can replace. For a confined agent the host touches them only with that agent's rights.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { LIMITS } from '@/lib/limits';
import type { AgentLaunch } from './protocol';

/** Every terminal waits meanwhile. */
const PATIENCE_MS = 5000;

type Rights = Pick<AgentLaunch, 'through'>;

function shell([program = '', ...rest]: string[], script: string, path: string, input?: string): Buffer {
  return execFileSync(program, [...rest, '/bin/sh', '-c', script, path], {
    ...{ input, cwd: '/', env: { PATH: '/usr/bin:/bin' } as Record<string, string> as NodeJS.ProcessEnv },
    ...{ stdio: 'pipe', timeout: PATIENCE_MS, killSignal: 'SIGKILL' },
    maxBuffer: LIMITS.chatAttachmentBytes + 1,
  });
}

export function readAs({ through }: Rights, path: string): Buffer {
  return through ? shell(through, 'test -f "$0" && exec cat -- "$0"', path) : readFileSync(path);
}

/** Infinite for what is not an ordinary file. Throws if nothing is there. */
export function sizeAs({ through }: Rights, path: string): number {
  if (through) {
    const script = 'if test -f "$0"; then wc -c < "$0"; else test -e "$0" && echo Infinity; fi';
    return Number(shell(through, script, path).toString());
  }
  const stats = statSync(path);
  return stats.isFile() ? stats.size : Infinity;
}

export function writeAs({ through }: Rights, path: string, text: string): void {
  if (through) return void shell(through, 'umask 077 && mkdir -p -- "${0%/*}" && cat > "$0"', path, text);
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeFileSync(path, text, { mode: 0o600 });
}
