// The `drover` command on every session's PATH, however Drover was installed.
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { APP_DIR, type DataPaths } from '../../platform/config';
import { logFailure } from '../../platform/errors';
import { mkdir, replaceFile } from '../../platform/isolation/disk';
import { apart, ownPaths, perAccount } from '../../platform/isolation/scope';

export const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

async function write(bin: string, script: string): Promise<string> {
  await mkdir(bin, { recursive: true, mode: 0o700 })
    .then(() =>
      replaceFile(
        join(bin, 'drover'),
        `#!/bin/sh\nexec ${quoted(process.execPath)} ${quoted(script)} "$@"\n`,
        0o700,
      ),
    )
    // A full disk must not keep the server from starting.
    .catch(logFailure);
  return bin;
}

/** Gives its folder. A confined session skips the launcher, which would want to build and to cache. */
export function createOwnCommand(paths: DataPaths): (isConfined: boolean) => Promise<string> {
  const usual = apart(() => write(join(paths.dir, 'bin'), realpathSync(process.argv[1] ?? '.')));
  const direct = perAccount(() =>
    write(join(ownPaths(paths).dir, 'confined-bin'), join(APP_DIR, 'dist', 'drover.mjs')),
  );
  return (isConfined) => (isConfined ? direct() : usual);
}
