// Which package manager runs a folder's scripts, and how it passes arguments on.
import { PACKAGE_MANAGERS } from '../../platform/package-managers';
import type { Evidence } from './candidate';
import { readJson } from './formats';
import { quote } from './shell';
import { type Tree, upFrom } from './tree';

export interface NodeManager {
  name: string;
  evidence?: Evidence;
}

const MANAGERS = PACKAGE_MANAGERS.filter(({ kind }) => kind === 'node');

/** The nearest folder that says so decides, and there the `packageManager` field comes before a lockfile. */
export async function nodeManagerOf(tree: Tree, dir: string): Promise<NodeManager> {
  for (const place of upFrom(dir)) {
    const manifest = await tree.find(place, 'package.json');
    const field = manifest && (await readJson(tree, manifest))?.packageManager;
    const named = typeof field === 'string' && MANAGERS.find(({ name }) => name === field.split('@')[0]);
    if (manifest && named)
      return {
        name: named.name,
        evidence: { file: manifest, text: `"packageManager": "${field.split('+')[0]}"` },
      };
    for (const { name, lockfile } of MANAGERS) {
      const file = await tree.find(place, lockfile);
      if (file) return { name, evidence: { file, text: `The lockfile of ${name}` } };
    }
    const file = await tree.find(place, 'pnpm-workspace.yaml');
    if (file) return { name: 'pnpm', evidence: { file, text: 'A monorepo of pnpm' } };
  }
  return { name: 'npm' };
}

/** npm keeps options for itself unless `--` comes first. pnpm would pass that on, and so hide the options. */
export function scriptArguments(manager: string, flags?: string): string {
  return flags ? `${manager === 'npm' ? ' --' : ''} ${flags}` : '';
}

export function runScript({ name }: NodeManager, script: string, flags?: string): string {
  return `${name} run ${quote(script)}${scriptArguments(name, flags)}`;
}
