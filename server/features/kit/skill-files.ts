// Which files of a source make up one skill, within the limits. A link inside it becomes a copy.
import { posix } from 'node:path';
import { DroverError } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { type Entry, isUnder, sizeOf, type Source } from '../../platform/sources/source';
import { SKILL_FILE } from './formats/skill';
import { mistake } from './problems';
import type { SkillFile } from './shelf';

/** More than anyone chains on purpose. */
const LINK_HOPS = 8;

export interface Member extends Entry {
  /** Its path within the skill. `path` is where its content is, in the source. */
  name: string;
}

export const isSkillFile = (path: string): boolean => /(^|\/)skill\.md$/i.test(path);

function requireSmall(members: Member[], label: string): void {
  const deep = members.find(({ name }) => name.split('/').length > LIMITS.skillDepth + 1);
  const excess =
    (members.length > LIMITS.skillFiles && `more than ${count(LIMITS.skillFiles, 'file')}`) ||
    (sizeOf(members) > LIMITS.skillBytes && `more than ${formatBytes(LIMITS.skillBytes)}`) ||
    (deep && `folders more than ${LIMITS.skillDepth} deep`);
  if (excess)
    throw new DroverError('too_large', `${label} has ${excess}.`, 'Leave out what the skill does not need.');
}

/** On macOS, names that differ only in case are one file. */
function requireDistinct(members: Member[], label: string): void {
  const keyOf = (name: string): string => name.normalize().toLowerCase();
  const files = Map.groupBy(members, ({ name }) => keyOf(name));
  for (const { name } of members) {
    const parts = keyOf(name).split('/');
    const clashes = parts.some(
      (_, at) =>
        (files.get(parts.slice(0, at + 1).join('/'))?.length ?? 0) > (at === parts.length - 1 ? 1 : 0),
    );
    if (clashes) throw mistake(`${label} has two things that would both be ${name}.`, 'Rename one of them.');
  }
}

async function followLinks(source: Source, all: Member[], label: string): Promise<Member[]> {
  const links = all.filter(({ isLink }) => isLink);
  const members = all.filter(({ isLink }) => !isLink);
  const files = [...members];
  const short = links.filter(({ size }) => size <= LIMITS.pathChars);
  const contents = await source.read(short.map(({ path }) => path));
  const targets = new Map(short.map(({ name }, at) => [name, String(contents[at])]));

  for (const { name } of links) {
    let end = name;
    for (let hops = 0, target; hops < LINK_HOPS && (target = targets.get(end)); hops++) {
      end = posix.join(posix.dirname(end), target).replace(/\/$/, '');
      if (target.startsWith('/') || end.split('/')[0] === '..')
        throw mistake(
          `${label} has the link ${name}, which leaves its folder.`,
          'Put a copy of the file in its place.',
        );
    }
    const copies = files.filter((file) => file.name === end || isUnder(end, file.name));
    if (copies.length === 0)
      throw mistake(
        `${label} has the link ${name}, which leads to no file.`,
        'Remove it, or put the file there.',
      );
    members.push(...copies.map((file) => ({ ...file, name: name + file.name.slice(end.length) })));
    requireSmall(members, label);
  }
  return members;
}

/** `entries` are those under `folder`. They come back in order, with SKILL.md spelt that way. */
export async function membersOf(
  source: Source,
  entries: Entry[],
  folder: string,
  label: string,
): Promise<Member[]> {
  const all = entries.map((entry) => ({
    ...entry,
    name: folder ? entry.path.slice(folder.length + 1) : entry.path,
  }));
  requireSmall(all, label);
  const members = (await followLinks(source, all, label)).map((member) =>
    member.name.toUpperCase() === SKILL_FILE.toUpperCase() ? { ...member, name: SKILL_FILE } : member,
  );
  requireDistinct(members, label);
  return members.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function readMembers(source: Source, members: Member[]): Promise<SkillFile[]> {
  const contents = await source.read(members.map(({ path }) => path));
  return members.map(({ name, executable }, at) => ({
    path: name,
    executable,
    bytes: contents[at] ?? Buffer.of(),
  }));
}

export async function readSkillFile(source: Source, members: Member[], label: string): Promise<Buffer> {
  const main = members.find(({ name }) => name === SKILL_FILE);
  if (!main) throw mistake(`${label} is missing.`, 'Install the skill again.');
  if (main.size > LIMITS.skillTextBytes) {
    const message = `${label} is larger than ${formatBytes(LIMITS.skillTextBytes)}.`;
    throw new DroverError('too_large', message, 'Move the details to other files of the skill.');
  }
  return (await source.read([main.path]))[0] ?? Buffer.of();
}
