// Deleted files wait in the data folder, so that a delete can be undone. The oldest make room for new ones.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { codeOf, DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { nameToBytes } from '../../platform/file-names';
import { mkdir, readFile, rename, writeFile } from '../../platform/isolation/disk';
import { createTurns } from '../../platform/turns';
import { copyTree, namesIn, remove, statsOf } from './disk';
import type { Drafts } from './drafts';
import { alreadyThere, locate, type Place, type Root } from './paths';

const DAY_MS = 86_400_000;
/** The least that a file takes on disk, so that a million empty ones count too. */
const BLOCK_BYTES = 4096;

interface Note {
  workspaceId: string;
  path: string;
  bytes: number;
}

export interface Trash {
  put(workspaceId: string, place: Place): Promise<string>;
  /** Gives the path that it is back at. */
  restore(workspaceId: string, root: Root, trashId: string): Promise<string>;
  prune(): Promise<void>;
}

/** Stops counting once it is past the limit. */
async function weigh(path: string): Promise<number> {
  let bytes = 0;
  for (const left = [path]; left.length > 0 && bytes <= LIMITS.trashBytes;) {
    const some = left.splice(-64).map(async (each) => {
      const stats = await statsOf(each);
      bytes += Math.max(stats?.size ?? 0, BLOCK_BYTES);
      if (stats?.isDirectory()) for (const name of await namesIn(each)) left.push(join(each, name));
    });
    await Promise.all(some);
  }
  return bytes;
}

export function createTrash(dir: string, drafts: Drafts): Trash {
  const inTurn = createTurns();

  /** Undefined also for one that a crash cut short. */
  function noteOf(trashId: string): Promise<Note | undefined> {
    return readFile(join(dir, trashId, 'note.json'), 'utf8')
      .then((json) => JSON.parse(json) as Note)
      .catch(() => undefined);
  }

  async function prune(): Promise<void> {
    let bytes = 0;
    // An id starts with its time, so this is newest first.
    for (const [index, trashId] of (await namesIn(dir)).reverse().entries()) {
      const note = await noteOf(trashId);
      bytes += note?.bytes ?? 0;
      const isFresh = Date.now() - parseInt(trashId) < LIMITS.trashDays * DAY_MS;
      const fits = index < LIMITS.trashItems && bytes <= LIMITS.trashBytes;
      if (!note || !isFresh || !fits) await remove(join(dir, trashId));
    }
  }

  async function put(workspaceId: string, { path, real }: Place, bytes: number): Promise<string> {
    const trashId = `${Date.now()}-${randomUUID()}`;
    const item = join(dir, trashId, 'item');
    await mkdir(join(dir, trashId), { recursive: true, mode: 0o700 });
    await writeFile(
      join(dir, trashId, 'note.json'),
      JSON.stringify({ workspaceId, path, bytes } satisfies Note),
    );
    await rename(nameToBytes(real), item).catch(async (error: unknown) => {
      if (codeOf(error) !== 'EXDEV') throw error;
      await drafts.withFolder(async (draft) => {
        await copyTree(real, join(draft, 'item'));
        // A pipe alone leaves no copy.
        if (await statsOf(join(draft, 'item'))) await rename(join(draft, 'item'), item);
      });
      await remove(real);
    });
    await prune();
    return trashId;
  }

  async function restore(workspaceId: string, root: Root, trashId: string): Promise<string> {
    const note = await noteOf(trashId);
    const item = join(dir, trashId, 'item');
    if (note?.workspaceId !== workspaceId || !(await statsOf(item))) {
      throw new DroverError(
        'not_found',
        'That is not in the trash any more.',
        `The trash keeps the latest ${formatBytes(LIMITS.trashBytes)} for ${LIMITS.trashDays} days.`,
      );
    }
    const place = await locate(root, note.path, 'entry');
    if (place.stats) throw alreadyThere(place.path, 'Rename that one, and try again.');
    await drafts.moveIn(item, place);
    await remove(join(dir, trashId));
    return place.path;
  }

  return {
    async put(workspaceId, place) {
      const bytes = await weigh(place.real);
      if (bytes <= LIMITS.trashBytes) return inTurn(dir, () => put(workspaceId, place, bytes));
      throw new DroverError(
        'too_large',
        `${place.path} is larger than the trash, which holds ${formatBytes(LIMITS.trashBytes)}.`,
        'To delete it with no undo, add forGood=true.',
      );
    },
    restore: (...call) => inTurn(dir, () => restore(...call)),
    prune: () => inTurn(dir, prune),
  };
}
