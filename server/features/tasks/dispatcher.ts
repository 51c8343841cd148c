// Decides what runs next: frees blocked tasks, fills this node's free slots, and names the head of each merge queue.
import { randomUUID } from 'node:crypto';
import { and, eq, inArray, isNull } from 'drizzle-orm';
import { projects, type TaskRow, tasks } from '@/db/schema';
import { QUEUES } from '../../platform/boss';
import { findHolds, type Hold } from '../quotas';
import { ownBranch } from '../worktrees';
import { overlap } from './owned-paths';
import type { Parts } from './parts';
import { groupOf, mayTake, queuedGroups } from './placing';
import { type AllSettings, readSettings } from './settings';
import { changed, dequeue, enqueue, firstNotHeld, save, unblock, withoutRoom } from './store';
import type { Writer } from './writer';

type Busy = Pick<TaskRow, 'id' | 'ownerId' | 'projectId' | 'status' | 'base' | 'paths' | 'raceId' | 'nodeId'>;

export interface Dispatcher {
  /** Gives the tasks that now have a slot, or the head of a merge queue. */
  pass(): Promise<string[]>;
  mayLand(id: string): boolean;
  /** Whether a quota was used up at the last pass. */
  isHolding(): boolean;
}

/** The attempts of a race are meant to work on the same files. */
function clash(a: Busy, b: Busy): boolean {
  return a.projectId === b.projectId && (!a.raceId || a.raceId !== b.raceId) && overlap(a.paths, b.paths);
}

async function fillSlots(
  w: Writer,
  { cluster, declined }: Parts,
  busy: Busy[],
  settings: AllSettings,
  onHold: () => void,
): Promise<TaskRow[]> {
  const { tx, boss } = w;
  const { self, nodes } = cluster;
  const running = busy.filter(({ status }) => status === 'running');
  const free =
    (self.slots ?? settings.concurrency) - running.filter(({ nodeId }) => nodeId === self.id).length;
  if (free <= 0) return [];
  const waiting = await queuedGroups(tx);

  const started: TaskRow[] = [];
  const full = new Set<string>();
  /** Undefined once it is known that no quota applies. */
  let holds: Hold[] | undefined = [];
  while (started.length < free) {
    const held = waiting.filter((group) => {
      const own = [...running, ...started].filter(({ projectId }) => projectId === group.projectId).length;
      return (
        group.isRemoved ||
        !mayTake(group, self, nodes) ||
        declined.has(groupOf(group)) ||
        full.has(groupOf(group)) ||
        settings.isPaused(group.ownerId) ||
        own >= (settings.of(group.projectId).concurrency ?? Infinity)
      );
    });
    if (held.length === waiting.length) break;
    const ignoreGroups = held.map(groupOf);
    // Anew for each, since a task that has started takes its places.
    holds &&= await findHolds(tx, true);
    if (holds?.length) onHold();
    const id = holds?.length
      ? await firstNotHeld(w, holds, ignoreGroups)
      : (await boss.jobs.fetch(QUEUES.tasks, { ignoreGroups, db: boss.within(tx) }))[0]?.id;
    if (!id) break;
    const [task] = await tx.select().from(tasks).where(eq(tasks.id, id));
    if (task?.status !== 'queued') {
      await dequeue(w, [id]);
      continue;
    }
    if (!task.workspaceId && (await withoutRoom(tx, [task.projectId])).length > 0) full.add(groupOf(task));
    // Its job may also be from a Drover that grouped them by project alone.
    if (full.has(groupOf(task)) || ignoreGroups.includes(groupOf(task))) {
      await dequeue(w, [task.id]).then(() => enqueue(w, [task]));
      continue;
    }
    const owner = [...busy, ...started].find((other) => clash(other, task));
    const workspaceId = task.workspaceId ?? randomUUID();
    const start = {
      status: 'running',
      workspaceId,
      nodeId: self.id,
      branch: task.branch ?? ownBranch(task.title, workspaceId),
    } as const;
    const after = await save(w, task, owner ? { status: 'blocked', behind: owner.id } : start);
    w.tell(changed(task, after));
    if (!owner) started.push(after);
  }
  return started;
}

export function createDispatcher(parts: Parts): Dispatcher {
  const { write, cluster } = parts;
  /** The task that is landing, by project and base. */
  const heads = new Map<string, string>();
  let isHolding = false;

  /** Gives the new ones. */
  function nameHeads(landing: Busy[], settings: AllSettings): string[] {
    const ids = new Set(landing.map(({ id }) => id));
    for (const [lane, id] of heads) if (!ids.has(id)) heads.delete(lane);
    return landing.flatMap(({ id, ownerId, projectId, base }) => {
      const lane = `${projectId} ${base}`;
      if (heads.has(lane) || settings.isPaused(ownerId)) return [];
      heads.set(lane, id);
      return id;
    });
  }

  return {
    mayLand: (id) => [...heads.values()].includes(id),
    isHolding: () => isHolding,

    async pass() {
      const { landing, settings, started } = await write(async (w) => {
        const { id, ownerId, projectId, status, base, paths, raceId, nodeId } = tasks;
        const [settings, busy, freed] = await Promise.all([
          readSettings(w.tx),
          w.tx
            .select({ id, ownerId, projectId, status, base, paths, raceId, nodeId, landsOn: projects.nodeId })
            .from(tasks)
            .innerJoin(projects, and(eq(projects.id, tasks.projectId), isNull(projects.removedAt)))
            .where(inArray(tasks.status, ['running', 'landing']))
            .orderBy(tasks.changedAt, tasks.position),
          unblock(w),
        ]);
        for (const task of freed) w.tell(changed({ ...task, status: 'blocked' }, task));
        let holds = false;
        const started = await fillSlots(w, parts, busy, settings, () => (holds = true));
        isHolding = holds;
        // Only the node with the project's own folder lands, so each merge queue runs once.
        const landing = busy.filter((task) => task.status === 'landing' && task.landsOn === cluster.id);
        return { landing, settings, started };
      });
      return [...nameHeads(landing, settings), ...started.map(({ id }) => id)];
    },
  };
}
