// The `drover` command on every session's PATH, however Drover was installed.
import { mkdirSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DataPaths } from '../../platform/config';
import { logFailure } from '../../platform/errors';

export const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** Gives its folder. */
export function writeOwnCommand({ dir }: DataPaths): string {
  const bin = join(dir, 'bin');
  const [draft, words] = [join(bin, '.drover'), [process.execPath, realpathSync(process.argv[1] ?? '.')]];
  try {
    mkdirSync(bin, { recursive: true, mode: 0o700 });
    writeFileSync(draft, `#!/bin/sh\nexec ${words.map(quoted).join(' ')} "$@"\n`, { mode: 0o700 });
    renameSync(draft, join(bin, 'drover'));
  } catch (error) {
    // A full disk must not keep the server from starting.
    logFailure(error);
  }
  return bin;
}
