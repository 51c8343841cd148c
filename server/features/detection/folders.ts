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
  /^(\..*|node_modules|vendor|third[-_]party|venv|target|dist|__\w+__|tests?|e2e|fixtures?|examples?|samples?|src-tauri)$/i;
/** Further down, as in apps/public, these may be an app. */
const NOT_AT_TOP = /^(env|build|out|coverage|tmp|logs?|public|static|spec|templates?)$/i;
const ASIDE =
  /(^|\/)(docs?|documentation|demos?|playgrounds?|sandbox|storybook|benchmarks?|tools|scripts|xtask)(\/|$)/i;
const ROLES = 'front-?end|back-?end|client|server|web|webapp|www|api|app|ui|admin|dashboard';
const USUAL = new RegExp(`^(${ROLES})$`, 'i');
/** Outside a repository, `my-app` is more likely one project among others. */
const USUAL_IN_REPOSITORY = new RegExp(`(^|[-_])(${ROLES})$`, 'i');
const GROUPS = ['apps/*', 'services/*'];
/** How far `**` goes. */
const DEPTH = 3;
const PATTERN_PARTS = 10;

/** The likeliest come first, since there may be too many. */
export async function foldersToSearch(tree: Tree, isRepository: boolean): Promise<Folder[]> {
  const members = new Set<string>();
  const excluded = new Set<string>();
  for (const pattern of [...(await memberPatterns(tree)), ...GROUPS])
    for (const dir of await expand(tree, pattern.replace(/^!/, '')))
      (pattern.startsWith('!') ? excluded : members).add(dir);
  const below = await expand(tree, '*');
  const usual = below.filter((dir) => (isRepository ? USUAL_IN_REPOSITORY : USUAL).test(dir));

  const dirs = [...new Set(['.', ...members, ...usual, ...below])].filter(
    (dir) => dir === '.' || !excluded.has(dir),
  );
  if (dirs.length > LIMITS.detectedFolders) tree.reportTooLarge();
  const folders: Folder[] = [];
  for (const dir of dirs.slice(0, LIMITS.detectedFolders)) {
    const isStray = dir !== '.' && !members.has(dir) && !usual.includes(dir);
    // A repository inside a folder is a project of its own.
    if (isStray && (await tree.answersTo(`${dir}/.git`))) continue;
    folders.push(
      ASIDE.test(dir) ? { dir, doubt: `By its name, ${dir} is not the app itself.` } : { dir, isStray },
    );
  }
  return folders;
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
    return all.filter((dir) => !NEVER.test(basename(dir)) && !NOT_AT_TOP.test(dir));
  };
  const parts = pattern.split('/').filter((one) => one && one !== '.');
  if (parts.length > PATTERN_PARTS || pattern.length > LIMITS.pathChars) return [];
  let dirs = ['.'];
  for (const part of parts) {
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
