// A package.json, and how its scripts refer to one another.
import { LIMITS } from '@/lib/limits';
import { readJson, type Table, tableOf } from './formats';
import { type NodeManager, nodeManagerOf } from './node-manager';
import type { Tree } from './tree';

export interface Package {
  dir: string;
  file: string;
  data: Table;
  scripts: Map<string, string>;
  dependencies: string[];
  manager: NodeManager;
}

/** A whole command that only runs a script. The groups are the package manager and the script. */
export const RUNS_SCRIPT = /^(npm|pnpm|yarn|bun)(?: run)? (\w[\w:.-]*)$/;
const SIDE_BY_SIDE = /^(concurrently|conc|run-p|npm-run-all2? (?:-p|--parallel)) (.*)$/;
const OPTION_WITH_VALUE = /^(?:-[ncpsmt]|--(?:names|prefix|prefix-colors|success|max-parallel))$/;

export async function readPackage(tree: Tree, dir: string): Promise<Package | undefined> {
  const file = await tree.find(dir, 'package.json');
  const data = file && (await readJson(tree, file));
  if (!file || !data) return undefined;
  const scripts = new Map<string, string>();
  for (const [name, line] of Object.entries(tableOf(data.scripts)))
    if (typeof line === 'string' && line.trim() && line.length <= LIMITS.serviceCommandChars)
      scripts.set(name, line);
  if (data.scripts && (typeof data.scripts !== 'object' || Array.isArray(data.scripts)))
    tree.report(`${file}: "scripts" must be an object.`, 'Write it like "scripts": { "dev": "vite" }.');
  const dependencies = Object.keys({ ...tableOf(data.dependencies), ...tableOf(data.devDependencies) });
  return { dir, file, data, scripts, dependencies, manager: await nodeManagerOf(tree, dir) };
}

/** Going round a script would also go round its `pre` script. */
const canBypass = ({ scripts }: Package, name: string): boolean => !scripts.has(`pre${name}`);

/** The script that `name` only stands for, or else itself. Arguments would not get through a second `npm run`. */
export function targetOf(pack: Package, name: string): string {
  const target = RUNS_SCRIPT.exec(pack.scripts.get(name) ?? '')?.[2];
  return target && pack.scripts.has(target) && canBypass(pack, name) ? target : name;
}

/** The scripts that `name` runs side by side, if that is all it does. */
export function partsOf(pack: Package, name: string): string[] | undefined {
  const [, runner = '', rest] = SIDE_BY_SIDE.exec(pack.scripts.get(name) ?? '') ?? [];
  if (!rest || !canBypass(pack, name)) return undefined;
  const words = (rest.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/["']/g, ''));
  if (words.length > LIMITS.services) return undefined;
  const parts = new Set<string>();
  for (const [index, word] of words.entries()) {
    if (word.startsWith('-') || OPTION_WITH_VALUE.test(words[index - 1] ?? '')) continue;
    const wanted = runner.startsWith('conc')
      ? (/^(?:npm|pnpm|yarn|bun):(.+)/.exec(word)?.[1] ?? RUNS_SCRIPT.exec(word)?.[2])
      : word;
    const fits = (script: string): boolean =>
      wanted?.endsWith('*') ? script.startsWith(wanted.slice(0, -1)) : script === wanted;
    const scripts = [...pack.scripts.keys()].filter(
      (script) => script !== name && /^\w/.test(script) && fits(script),
    );
    if (!scripts.length) return undefined;
    for (const script of scripts) parts.add(script);
  }
  return parts.size > 0 && parts.size <= LIMITS.services ? [...parts] : undefined;
}
