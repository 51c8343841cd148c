// bubblewrap for the tests: this machine's, or conda-forge's.
import { spawnSync } from 'node:child_process';
import { provideProgram } from './program';

/** Gives the program, or else why there can be no sandbox here. */
export function provideBubblewrap(): { bwrap?: string; lack?: string } {
  if (process.platform !== 'linux') return { lack: 'a sandbox needs Linux' };
  const bwrap = provideProgram('bwrap', 'bubblewrap');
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
