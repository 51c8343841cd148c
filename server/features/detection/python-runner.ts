// How to reach the Python that has a folder's dependencies.
import { join, relative } from 'node:path';
import { PACKAGE_MANAGERS } from '../../platform/package-managers';
import type { Evidence } from './candidate';
import { type Tree, upFrom } from './tree';

export interface PythonRunner {
  /** Goes before a program's name. Empty if there is no sign of an environment. */
  prefix: string;
  evidence?: Evidence;
}

const LOCKS = [
  ...PACKAGE_MANAGERS.filter(({ kind, name }) => kind === 'python' && name !== 'pip'),
  { name: 'pipenv', lockfile: 'Pipfile' },
];

export async function pythonRunnerOf(tree: Tree, dir: string): Promise<PythonRunner> {
  for (const place of upFrom(dir)) {
    for (const { name, lockfile } of LOCKS) {
      const file = await tree.find(place, lockfile);
      if (file)
        return { prefix: `${name} run `, evidence: { file, text: `Dependencies are kept by ${name}` } };
    }
    const file = await tree.find(place, 'requirements.txt', '.venv', 'venv');
    if (!file) continue;
    // Through PATH, a saved command works whether or not a workspace has made its .venv.
    const folders = (await tree.find(place, 'venv')) ? ['.venv', 'venv'] : ['.venv'];
    const path = folders.map(
      (folder) => `$PWD/${join(relative(join('/', dir), join('/', place)), folder)}/bin`,
    );
    return {
      prefix: `PATH="${path.join(':')}:$PATH" `,
      evidence: { file, text: 'Dependencies are in a virtual environment, if there is one' },
    };
  }
  return { prefix: '' };
}
