// Where apps may be: the top folder, the members of a monorepo, and one level down.
import { basename } from 'node:path';
import { LIMITS } from '@/lib/limits';
import { readJson, readTomlTable, readYaml, tableOf, textsOf } from './formats';
import type { Tree } from './tree';

export interface Folder {
  dir: string;
  /** Why what is found there may not be the project's app. */
  doubt?: string;
  /** Nothing but its contents speaks for it. */
  isStray?: boolean;
}

const NEVER =
  /^(\..*|node_modules|vendor|third[-_]party|venv|env|target|dist|build|out|coverage|tmp|logs?|public|static|__\w+__|tests?|spec|e2e|fixtures?|templates?|examples?|samples?|src-tauri)$/i;
const ASIDE =
  /(^|\/)(docs?|documentation|demos?|playgrounds?|sandbox|storybook|benchmarks?|tools|scripts|xtask)(\/|$)/i;
const USUAL = /(^|[-_])(front-?end|back-?end|client|server|web|webapp|www|api|app|ui|admin|dashboard)$/i;
const GROUPS = ['apps/*', 'services/*'];
/** How far `**` goes. */
const DEPTH = 3;

export async function foldersToSearch(tree: Tree): Promise<Folder[]> {
  const patterns = await memberPatterns(tree);
  const excluded = new Set<string>();
  for (const pattern of patterns.filter((one) => one.startsWith('!')))
    for (const dir of await expand(tree, pattern.slice(1))) excluded.add(dir);

  const found = new Map<string, Folder>([['.', { dir: '.' }]]);
  for (const pattern of [...patterns.filter((one) => !one.startsWith('!')), ...GROUPS, undefined]) {
    for (const dir of await expand(tree, pattern ?? '*')) {
      if (found.has(dir) || excluded.has(dir)) continue;
      if (found.size >= LIMITS.detectedFolders) {
        tree.reportTooLarge();
        return [...found.values()];
      }
      const isStray = pattern === undefined && !USUAL.test(dir);
      // A repository inside a folder is a project of its own.
      if (isStray && (await tree.answersTo(`${dir}/.git`))) excluded.add(dir);
      else if (ASIDE.test(dir)) found.set(dir, { dir, doubt: `By its name, ${dir} is not the app itself.` });
      else found.set(dir, { dir, isStray });
    }
  }
  return [...found.values()];
}

async function memberPatterns(tree: Tree): Promise<string[]> {
  const npm = await tree.find('.', 'package.json');
  const pnpm = await tree.find('.', 'pnpm-workspace.yaml');
  const cargo = await tree.find('.', 'Cargo.toml');
  const go = await tree.find('.', 'go.work');
  const workspaces = npm && (await readJson(tree, npm))?.workspaces;
  return [
    ...textsOf(workspaces),
    ...textsOf(tableOf(workspaces).packages),
    ...textsOf(pnpm && (await readYaml(tree, pnpm))?.packages),
    ...textsOf(cargo && tableOf((await readTomlTable(tree, cargo))?.workspace).members),
    ...((await tree.skim(go)).match(/(?<=^[ \t]{0,8}(?:use )?)\.\/\S+/gm) ?? []),
  ].slice(0, LIMITS.detectedFolders);
}

async function expand(tree: Tree, pattern: string): Promise<string[]> {
  const below = async (dirs: string[]): Promise<string[]> => {
    const all: string[] = [];
    for (const dir of dirs.slice(0, LIMITS.detectedFolders)) all.push(...(await tree.folders(dir)));
    return all.filter((dir) => !NEVER.test(basename(dir)));
  };
  let dirs = ['.'];
  for (const part of pattern.split('/').filter((one) => one && one !== '.')) {
    if (part === '**') {
      let level = dirs;
      for (let depth = 0; depth < DEPTH; depth++) dirs = [...dirs, ...(level = await below(level))];
      dirs = [...new Set(dirs)];
    } else {
      const choices = /^\{(.*)\}$/.exec(part)?.[1]?.split(',') ?? [part];
      dirs = (await below(dirs)).filter((dir) => choices.some((choice) => matches(basename(dir), choice)));
    }
    if (!dirs.length) break;
  }
  return dirs;
}

/** Without a regular expression, which many stars would make slow. */
function matches(name: string, pattern: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const piece of rest) {
    const index = name.indexOf(piece, at);
    if (index < 0) return false;
    at = index + piece.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}
