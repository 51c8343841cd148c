// Lists the installed skills, and shows their files.
import { isUtf8 } from 'node:buffer';
import type { KitRow } from '@/db/schema';
import type { KitProblem } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import type { Source } from '../../platform/sources/source';
import { readSkill, SKILL_FILE } from './formats/skill';
import type { Parts } from './parts';
import { asProblem } from './problems';
import { openShelved } from './shelf';
import { membersOf, readSkillFile } from './skill-files';
import { findItem, present, readItems, switchesFor } from './store';

/** Resolves to its folder. A database can be restored without the data folder. */
export async function requireOnDisk(
  { shelf, bringSkill, cluster }: Parts,
  skill: KitRow<'skill'>,
): Promise<string> {
  const folder = shelf.folderOf(skill);
  if (await bringSkill(skill)) return folder;
  const away = cluster.nodes.flatMap(({ id, name }) => (cluster.isOffline(id) ? name : []));
  if (away.length > 0)
    throw new DroverError(
      'folder_missing',
      `No machine that is online has the files of ${skill.name}.`,
      `Start ${someOf(away)}, or install the skill again.`,
    );
  const message = `The ${SKILL_FILE} of ${skill.name} is gone from ${folder}.`;
  throw new DroverError('folder_missing', message, 'Install the skill again, or delete it.');
}

async function validate(source: Source, name: string): Promise<KitProblem[]> {
  const members = await membersOf(source, source.entries, '', `The skill ${name}`);
  return readSkill(await readSkillFile(source, members, SKILL_FILE), SKILL_FILE, name).problems;
}

const failure = (error: unknown): KitProblem[] => [asProblem(error)];

export function skillHandlers(parts: Parts): AreaHandlers<'skills'> {
  const { db } = parts;
  return {
    async 'skills.list'({ projectId }, { actor }) {
      const switches = await switchesFor(db, actor, projectId);
      const items = (await readItems(db, userIdOf(actor), 'skill')).map(async (row) => ({
        ...present(row, switches),
        problems: await requireOnDisk(parts, row).then(() => row.problems, failure),
      }));
      return { items: await Promise.all(items), nextCursor: null };
    },

    async 'skills.get'({ name }, { actor }) {
      const folder = await requireOnDisk(parts, await findItem(db, actor, 'skill', name));
      const source = await openShelved(folder);
      const files = source.entries
        .filter(({ isLink }) => !isLink)
        .sort((a, b) => a.path.localeCompare(b.path));
      return { folder, files, problems: await validate(source, name).catch(failure) };
    },

    async 'skills.readFile'({ name, path }, { actor }) {
      const source = await openShelved(await requireOnDisk(parts, await findItem(db, actor, 'skill', name)));
      // Only what was listed is read, so no path leads elsewhere.
      const entry = source.entries.find((each) => each.path === path && !each.isLink);
      if (!entry)
        throw new DroverError(
          'not_found',
          `The skill ${name} has no file ${path}.`,
          'Get the skill to see its files.',
        );
      const [bytes] = entry.size > LIMITS.skillTextBytes ? [] : await source.read([path]);
      return { text: bytes && isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : null };
    },
  };
}
