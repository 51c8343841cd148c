// A program for the tests: this machine's, or conda-forge's.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function provideProgram(name: string, fromPackage: string): string | undefined {
  const prefix = join(import.meta.dirname, '../../node_modules/.cache', fromPackage);
  const dirs = [...(process.env.PATH ?? '').split(delimiter), join(prefix, 'bin')];
  const find = () => dirs.map((dir) => join(dir, name)).find(existsSync);
  if (!find()) {
    rmSync(prefix, { recursive: true, force: true });
    const from = ['--override-channels', '--channel', 'conda-forge', fromPackage];
    spawnSync('micromamba', ['create', '--quiet', '--yes', '--prefix', prefix, ...from], {
      timeout: 120_000,
    });
  }
  return find();
}
