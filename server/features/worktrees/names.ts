// Names for a new workspace: its branch from a prompt, and its folder.
import { basename, join } from 'node:path';
import { listBranches } from '../../platform/repo/refs';
import { localName, type Repo } from '../../platform/repo/repo';
import { exists } from '../../platform/safe-paths';

const SLUG_CHARS = 40;
const SLUG_WORDS = 6;
const FILLER = new Set(
  'a an the to of in on for and please can could would you i we want it that this is be my our'.split(' '),
);

export function slugFrom(text: string, chars = SLUG_CHARS): string {
  const words =
    text
      .slice(0, 1000)
      .normalize()
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  const telling = words.filter((word) => !FILLER.has(word));
  const slug = (telling.length > 0 ? telling : words).slice(0, SLUG_WORDS).join('-');
  const cut = [...slug].slice(0, chars + 1).join('');
  // At a word's end, where there is one. "head" would be HEAD on a disk that ignores case.
  return (cut.length < slug.length ? cut.replace(/-[^-]*$/, '') : slug).replace(/^(head)?$/, 'work');
}

async function firstFree(
  name: string,
  isTaken: (candidate: string) => boolean | Promise<boolean>,
): Promise<string> {
  for (let count = 1; ; count++) {
    const candidate = count === 1 ? name : `${name}-${count}`;
    if (!(await isTaken(candidate))) return candidate;
  }
}

/** A name that no branch has, here or on a remote, in any letter case or as a folder of branches. */
export async function freeBranch(repo: Repo, wanted: string): Promise<string> {
  const taken = (await listBranches(repo)).map(({ ref }) => `${localName(ref)?.toLowerCase()}/`);
  return firstFree(wanted, (name) => taken.some((other) => other.startsWith(`${name.toLowerCase()}/`)));
}

/** A branch for the workspace with this id that needs no search, since no other can have it. */
export function ownBranch(text: string, workspaceId: string): string {
  return `${slugFrom(text.slice(0, 1000).normalize('NFKC'), SLUG_CHARS - 10)}-${workspaceId.slice(0, 6)}`;
}

/** In plain letters, since build tools trip over much that a branch's name may hold. */
export function folderFor(root: string, projectPath: string, branch: string): string {
  const plain = (name: string): string =>
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replace(/[^\w.]+/g, '-')
      .replace(/^[-.]+|[-.]+$/g, '')
      .slice(0, SLUG_CHARS) || 'work';
  return join(root, plain(basename(projectPath)), plain(branch));
}

export function freeFolder(
  root: string,
  projectPath: string,
  branch: string,
  taken: string[],
): Promise<string> {
  return firstFree(
    folderFor(root, projectPath, branch),
    async (path) => taken.includes(path) || exists(path),
  );
}
