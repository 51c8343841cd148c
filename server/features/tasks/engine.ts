// Moves each task on, one step at a time, whenever something that it waits for may have happened.
import { and, eq, isNotNull, or, type SQL, sql } from 'drizzle-orm';
import { type EventRow, type TaskRow, tasks } from '@/db/schema';
import { coalesce } from '../../platform/coalesce';
import { isPassing, logFailure } from '../../platform/errors';
import { apart, enter } from '../../platform/isolation/scope';
import type { Parts, Run } from './parts';
import { type ReadDraft, step } from './run/step';
import { readSettings } from './settings';
import { changed, save } from './store';
import { type Change, takeFollowUps } from './transitions';

/** For what no event tells: a stall, an agent's silence, the end of an outage. */
const LOOK_AGAIN_MS = 1000;

export function needsTending(nodeId: string): SQL | undefined {
  const isAtWork = or(eq(tasks.status, 'running'), and(eq(tasks.status, 'review'), isNotNull(tasks.work)));
  return or(
    and(isAtWork, eq(tasks.nodeId, nodeId)),
    sql`(${tasks.toArchive} <> '{}' or ${tasks.followUps} <> '{}')`,
  );
}

export interface Engine {
  wake(id: string): void;
  /** Ends the step that is under way. Call it once the task's new status is stored. */
  interrupt(id: string): void;
  /** Takes up what has no event to prompt it, such as after an outage. */
  takeUp(): Promise<void>;
  /** As `takeUp`, for what a server before this one has left. */
  recover(): Promise<void>;
  hear(event: EventRow): void;
}

interface Active {
  wake(): void;
  abort: AbortController;
  /** As last read, to know which events are about it. */
  task?: TaskRow;
  timer?: NodeJS.Timeout;
  /** It has nothing to wait for. */
  settled: boolean;
}

export function createEngine(parts: Parts, mayLand: (id: string) => boolean, readDraft: ReadDraft): Engine {
  const { db, events, worktrees, workspaces, copies, cluster, stopping } = parts;
  const active = new Map<string, Active>();

  const projects = new Map<string, Pick<Run, 'main' | 'settings'>>();
  let projectChanges = 0;

  async function projectOf({ projectId }: TaskRow): Promise<Pick<Run, 'main' | 'settings'>> {
    const [known, changesBefore] = [projects.get(projectId), projectChanges];
    if (known) return { ...known, main: enter(known.main) };
    const [main, all] = await Promise.all([workspaces.mainOf(projectId), readSettings(db, [projectId])]);
    const found = { main, settings: all.of(projectId) };
    if (changesBefore === projectChanges) projects.set(projectId, found);
    return found;
  }
  events.everywhere.subscribe(({ type }) => {
    if (!/^(project\.|queue\.|user\.|session\.created)/.test(type)) return;
    projectChanges++;
    projects.clear();
  });

  /** Stores nothing if a person has changed the task's course since `seen` was read. */
  function apply(seen: TaskRow, decide: (task: TaskRow) => Change | undefined): Promise<TaskRow | undefined> {
    return parts.write(async (w) => {
      const [now] = await w.tx.select().from(tasks).where(eq(tasks.id, seen.id));
      const change = now && decide(now);
      if (!now || !change) return now;
      const isSame = now.status === seen.status && now.attempt === seen.attempt && now.turn === seen.turn;
      const hasLanded = seen.status === 'landing' && change.status === 'done';
      if (!isSame && !hasLanded) return now;
      const after = await save(w, now, change);
      const isStuck = after.problem !== null && now.problem === null;
      if (after.status !== now.status || after.stage !== now.stage || after.turn !== now.turn || isStuck)
        w.tell(changed(now, after));
      return after;
    });
  }

  async function tidy(task: TaskRow, workspaceId: string): Promise<TaskRow | undefined> {
    const landed = workspaceId === task.workspaceId && task.status === 'done' ? task.landedCommit : null;
    await worktrees.archive(workspaceId, landed ?? undefined).catch((error: unknown) => {
      if (isPassing(error)) throw error;
      // It stays in the list, where a person can see to it.
      logFailure(error);
    });
    await copies.dropWork(workspaceId);
    // Another node may have stored it just now, for a task that was cancelled while it was being made.
    const isOthers = sql`exists (select from workspaces w where w.id = ${workspaceId} and w.node_id <> ${cluster.id})`;
    const toArchive = sql`case when ${isOthers} then ${tasks.toArchive} else array_remove(${tasks.toArchive}, ${workspaceId}) end`;
    return (await db.update(tasks).set({ toArchive }).where(eq(tasks.id, task.id)).returning())[0];
  }

  async function firstOwn(workspaceIds: string[]): Promise<string | undefined> {
    for (const id of workspaceIds) if ((await cluster.nodeOf('workspace', id)) === cluster.id) return id;
    return undefined;
  }

  async function advance(id: string, state: Active): Promise<void> {
    state.settled = false;
    state.abort = new AbortController();
    const signal = AbortSignal.any([state.abort.signal, stopping]);
    let [task] = await db.select().from(tasks).where(eq(tasks.id, id));
    while ((state.task = task) && !signal.aborted) {
      const old = await firstOwn(task.toArchive);
      const isAtWork =
        task.nodeId === cluster.id &&
        (task.status === 'running' || (task.status === 'review' && task.work !== null));
      if (takeFollowUps(task)) task = await apply(task, takeFollowUps);
      else if (old) task = await tidy(task, old);
      else if (isAtWork || (task.status === 'landing' && mayLand(id))) {
        const decide = await step({ ...parts, ...(await projectOf(task)), task, signal }, readDraft);
        if (!decide) return;
        task = await apply(task, decide);
      } else break;
    }
    state.settled = true;
  }

  function wake(id: string): void {
    if (stopping.aborted) return;
    const state: Active = active.get(id) ?? {
      abort: new AbortController(),
      settled: false,
      wake: coalesce(
        () => apart(() => advance(id, state)),
        () => {
          if (state.settled) active.delete(id);
          else state.timer = setTimeout(wake, LOOK_AGAIN_MS, id).unref();
        },
      ),
    };
    active.set(id, state);
    clearTimeout(state.timer);
    state.wake();
  }

  async function takeUp(): Promise<void> {
    await worktrees.clearScratch();
    for (const { id } of await db.select({ id: tasks.id }).from(tasks).where(needsTending(cluster.id)))
      if (!active.has(id)) wake(id);
  }

  return {
    wake,

    interrupt(id) {
      active.get(id)?.abort.abort();
      wake(id);
    },

    takeUp,

    async recover() {
      const checking = await db
        .select()
        .from(tasks)
        .where(and(eq(tasks.status, 'running'), eq(tasks.stage, 'checking'), eq(tasks.nodeId, cluster.id)));
      for (const { workspaceId } of checking) await worktrees.endJobs(workspaceId ?? '');
      await takeUp();
    },

    hear({ type, sessionId, data }) {
      if (
        !/^(workspace\.(ready|failed|archived|deleted)|session\.(exited|lost|activity|notice)|chat\.turn_ended)$/.test(
          type,
        )
      )
        return;
      for (const [id, { task }] of active)
        if (!task || (sessionId ? sessionId === task.work?.sessionId : data.workspaceId === task.workspaceId))
          wake(id);
    },
  };
}
