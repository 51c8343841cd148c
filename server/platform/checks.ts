// Checks of the machine that need no server, so that `drover doctor` can make them when there is none.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import type { Check } from '@/lib/contracts/system';
import { diskFull } from '@/lib/errors';
import { formatBytes } from '@/lib/format';

/** Postgres grows its log in files of 16 MB, and stops when it cannot. */
const FULL_BYTES = 16 * 1024 * 1024;
export const LOW_BYTES = 1024 * 1024 * 1024;

export async function checkDisk(dir: string): Promise<Check> {
  if (!existsSync(dir)) return checkDisk(dirname(dir));
  const { bavail, bsize } = await statfs(dir);
  const free = bavail * bsize;
  const message = `${formatBytes(free)} free for ${dir}`;
  if (free >= LOW_BYTES) return { name: 'Disk', level: 'ok', message };
  if (free >= FULL_BYTES) return { name: 'Disk', level: 'warning', message, hint: 'Free some space soon.' };
  return { name: 'Disk', level: 'problem', message: `The disk is full: ${message}`, hint: diskFull().hint };
}

export async function checkGit(): Promise<Check> {
  try {
    const { stdout } = await promisify(execFile)('git', ['--version']);
    const message = stdout.trim();
    const [major = 0, minor = 0] = message.match(/\d+/g)?.map(Number) ?? [];
    if (major > 2 || minor >= 38) return { name: 'git', level: 'ok', message };
    return { name: 'git', level: 'warning', message, hint: 'Merging from Drover needs git 2.38 or later.' };
  } catch {
    return { name: 'git', level: 'problem', message: 'git is not on the PATH.', hint: 'Install git.' };
  }
}
