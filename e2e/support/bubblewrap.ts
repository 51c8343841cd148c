// bubblewrap for the tests: this machine's, or conda-forge's.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const PREFIX = join(import.meta.dirname, '../../node_modules/.cache/bubblewrap');

/** Gives the program, or else why there can be no sandbox here. */
export function provideBubblewrap(): { bwrap?: string; lack?: string } {
  if (process.platform !== 'linux') return { lack: 'a sandbox needs Linux' };
  const dirs = [...(process.env.PATH ?? '').split(delimiter), join(PREFIX, 'bin')];
  const find = () => dirs.map((dir) => join(dir, 'bwrap')).find(existsSync);
  if (!find()) {
    rmSync(PREFIX, { recursive: true, force: true });
    const from = ['--override-channels', '--channel', 'conda-forge', 'bubblewrap'];
    spawnSync('micromamba', ['create', '--quiet', '--yes', '--prefix', PREFIX, ...from], {
      timeout: 120_000,
    });
  }
  const bwrap = find();
  if (!bwrap) return { lack: 'bubblewrap is not installed, and micromamba could not install it' };
  const { status, stderr } = spawnSync(bwrap, [
    '--unshare-all',
    '--ro-bind',
    '/',
    '/',
    '--proc',
    '/proc',
    'true',
  ]);
  return status === 0 ? { bwrap } : { lack: `bubblewrap does not work here: ${stderr}` };
}
