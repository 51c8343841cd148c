// Brings a skill's folder from another node. Skills are installed on the first, and an import leaves them on any.
import { join } from 'node:path';
import type { KitRow } from '@/db/schema';
import type { Platform } from '../../platform';
import { apart } from '../../platform/isolation/scope';
import { createTurns } from '../../platform/turns';
import { SKILL_FILE } from './formats/skill';
import { isShelved, openShelved, type Shelf, type Shelved } from './shelf';

/** Resolves to false if it is not here, and no node that answers has it. */
export type BringSkill = (skill: KitRow<'skill'>) => Promise<boolean>;

export function createFetcher({ cluster }: Platform, shelf: Shelf): BringSkill {
  const inTurn = createTurns();
  const isHere = (skill: Shelved): Promise<boolean> => isShelved(join(shelf.folderOf(skill), SKILL_FILE));

  const filesOn = cluster.share('skill', async (skill: Shelved) => {
    if (!(await isHere(skill))) return [];
    const source = await openShelved(shelf.folderOf(skill));
    const entries = source.entries.filter(({ isLink }) => !isLink);
    const contents = await source.read(entries.map(({ path }) => path));
    return entries.map(({ path, executable }, at) => ({
      ...{ path, executable },
      base64: contents[at]?.toString('base64') ?? '',
    }));
  });

  async function fetch(skill: Shelved): Promise<boolean> {
    if (await isHere(skill)) return true;
    for (const nodeId of cluster.onlineIds.filter((id) => id !== cluster.id)) {
      const files = await filesOn(nodeId, skill).catch(() => []);
      if (files.length === 0) continue;
      await shelf.putCopy(
        skill,
        files.map(({ base64, ...file }) => ({ ...file, bytes: Buffer.from(base64, 'base64') })),
      );
      return true;
    }
    return false;
  }

  return ({ name, details: { folderId } }) =>
    inTurn(folderId, () => apart(() => fetch({ name, details: { folderId } })));
}
