// Finds the skills and prompt templates in a repository or a zip.
import { posix } from 'node:path';
import type { KitSource } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Entry, isUnder, type Source } from '../../platform/sources/source';
import { type Candidate, promptCandidate, skillCandidate } from './candidates';
import type { Parts } from './parts';
import { isSkillFile } from './skill-files';

const IN_PROMPT_FOLDER = /(^|\/)(prompts?|commands?)\/[^/]+$/i;
const ABOUT_A_REPOSITORY =
  /(^|\/)(readme|licen[cs]e|changelog|contributing|code_of_conduct|agents|claude)(\.[\w-]+)?\.md$/i;

const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

/** Repositories often hold a copy of a skill for each agent, in hidden folders. The plain one comes first. */
function plainFirst(a: Entry, b: Entry): number {
  const rank = ({ path }: Entry): number => (/(^|\/)\./.test(path) ? 1000 : 0) + path.split('/').length;
  return rank(a) - rank(b) || (a.path < b.path ? -1 : 1);
}

/** The outermost of `folders` that holds the path: a SKILL.md within a skill is only one of its files. */
function holderOf(path: string, folders: Set<string>): string | undefined {
  for (let end = 0; end >= 0; end = path.indexOf('/', end + 1))
    if (folders.has(path.slice(0, end))) return path.slice(0, end);
  return undefined;
}

function promptsAmong(loose: Entry[], hasSkills: boolean): Entry[] {
  const markdown = loose.filter(
    ({ path, isLink }) => !isLink && /\.md$/i.test(path) && !ABOUT_A_REPOSITORY.test(path),
  );
  const inFolders = markdown.filter(({ path }) => IN_PROMPT_FOLDER.test(path));
  if (hasSkills || inFolders.length > 0) return inFolders;
  const top = folderOf(loose[0]?.path ?? '');
  return markdown.filter(({ path }) => folderOf(path) === top);
}

export async function discover(parts: Parts, source: Source, origin: KitSource): Promise<Candidate[]> {
  const { label, folder: within = '' } = origin;
  const entries = source.entries.filter(({ path }) => isUnder(within, path)).sort(plainFirst);
  if (within && entries.length === 0)
    throw new DroverError(
      'not_found',
      `${label} has no folder ${within}.`,
      'Check its spelling and letter case.',
    );

  const folders = new Set(entries.filter(({ path }) => isSkillFile(path)).map(({ path }) => folderOf(path)));
  const held = Map.groupBy(entries, ({ path }) => holderOf(path, folders));
  const skills = entries.filter(({ path }) => isSkillFile(path) && held.has(folderOf(path)));
  const prompts = promptsAmong(held.get(undefined) ?? [], skills.length > 0);
  if (skills.length + prompts.length === 0) {
    const hint =
      'A skill is a folder with a SKILL.md. A template is a Markdown file in prompts/ or commands/.';
    throw new DroverError('invalid_input', `${label} has no skill and no prompt template.`, hint);
  }
  if (Math.max(skills.length, prompts.length) > LIMITS.kitItems) {
    const message = `${label} has more than ${LIMITS.kitItems} skills or templates.`;
    throw new DroverError('too_large', message, 'Name the folder that you want.');
  }

  const found: Candidate[] = [];
  for (const { path } of skills) {
    const folder = folderOf(path);
    const folderName = posix.basename(folder) || posix.basename(label).replace(/\.(git|zip|md)$/i, '');
    const place = { from: path, source: origin, folder, folderName, entries: held.get(folder) ?? [] };
    found.push(await skillCandidate(parts, source, place));
  }
  for (const entry of prompts) found.push(await promptCandidate(source, entry, origin));
  return found;
}
