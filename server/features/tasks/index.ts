// Tasks: queued work. The rows say where each stands, pg-boss holds the order of the queue, and the host runs the agents.
import { and, eq, inArray, notInArray, or } from 'drizzle-orm';
import { type EventRow, tasks } from '@/db/schema';
import type { Platform } from '../../platform';
import { type Actor, SYSTEM } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { coalesce } from '../../platform/coalesce';
import { logFailure } from '../../platform/errors';
import { repeat } from '../../platform/repeat';
import type { Checkout } from '../workspaces';
import { createAcross } from './across';
import { requireChatAgent } from './agents';
import { requireUnchanged } from './approving';
import { controlHandlers } from './control';
import { type Recipe, recipeFor, type Wish } from './create';
import { createDispatcher } from './dispatcher';
import { editingHandlers } from './editing';
import { createEngine, needsTending } from './engine';
import type { Parts } from './parts';
import { type Brake, createBrake } from './pause-all';
import { Declined } from './placing';
import { raceHandlers } from './races';
import { readingHandlers } from './reading';
import type { ReadDraft } from './run/step';
import { settingsHandlers } from './settings';
import { about, enqueue, findProject, save } from './store';
import { cancel, ENDED } from './transitions';
import { createWrite, type Write } from './writer';

export { storeApproval } from './approving';
export { followUp } from './control';
export { addDependencies, insertTasks, type Recipe, recipeOf, requireNoneWaiting, wordsOf } from './create';
export { cleanPatterns } from './owned-paths';
export { presentTask } from './present';
export { about, block, changed, dequeue, findTask, HAS_ITS_DEPENDENCIES, save, unblock } from './store';
export { queueConcurrency } from './settings';
export { cancel, ENDED, fail, finish, hasBegun, putAway } from './transitions';
export type { Writer } from './writer';

/** For what an outage has kept from being done. All else is prompted by an event. */
const RECHECK_MS = 10_000;

const WAKES = ['task.followed_up', 'task.issue_read', 'task.approved', 'task.overridden'];

const FREES_QUOTA =
  /^(quota\.|user\.updated|session\.(exited|lost)|workspace\.(archived|deleted)|project\.removed)/;

export interface Tasks extends Brake {
  handlers: AreaHandlers<'tasks' | 'races' | 'queue'>;
  /** Once the database has what the host has said. */
  start(): void;
  write: Write;
  /** The main workspace of a project that the actor may see. */
  project(actor: Actor, id: string): Promise<Checkout>;
  recipeFor(main: Checkout, wish: Wish): Promise<Recipe>;
  requireChatAgent(main: Checkout, agent: string, role: string): Promise<void>;
  requireUnchanged: (task: typeof tasks.$inferSelect, commit: string) => Promise<void>;
}

export function createTasks(
  platform: Platform,
  {
    readDraft,
    ...given
  }: Omit<Parts, keyof Platform | 'write' | 'across' | 'declined'> & { readDraft: ReadDraft },
): Tasks {
  const { db, events, cluster, stopping } = platform;
  const write = createWrite(platform);
  const parts: Parts = {
    ...platform,
    ...given,
    write,
    declined: new Declined(),
    across: createAcross(platform, given),
  };
  const dispatcher = createDispatcher(parts);
  const engine = createEngine(parts, dispatcher.mayLand, readDraft);

  /** The rows are the record, so a queue that lacks jobs is filled from them. */
  const refill = (): Promise<unknown> =>
    write(async (w) => enqueue(w, await w.tx.select().from(tasks).where(eq(tasks.status, 'queued'))));

  let recovered = false;
  const dispatch = coalesce(async () => {
    if (!recovered) {
      await refill();
      await engine.recover();
      recovered = true;
    }
    (await dispatcher.pass()).forEach(engine.wake);
  });

  function cancelAllOf(projectId: string): Promise<void> {
    return write(async (w) => {
      for (const task of await w.tx.select().from(tasks).where(openIn(projectId)))
        w.tell({ type: 'task.cancelled', actor: SYSTEM, ...about(await save(w, task, cancel(task))) });
    });
  }
  const openIn = (projectId: string): ReturnType<typeof and> =>
    and(eq(tasks.projectId, projectId), notInArray(tasks.status, ENDED));

  /** Each pass takes every node's turn, so most of another node's steps prompt none here. */
  function hearFromAfar({ type, data: { taskId, status, previous } }: EventRow): void {
    const isStep = type === 'task.changed';
    if (!/^(task|plan|queue)\./.test(type) || (isStep && (status === previous || status === 'running')))
      return;
    if (!isStep || status === 'queued' || status === 'landing' || previous === 'landing') dispatch();
    if (!recovered || typeof taskId !== 'string') return;
    const hasEnded = type === 'task.cancelled' || type === 'task.retried' || (isStep && status === 'failed');
    if (hasEnded || (previous === 'landing' && status === 'review')) engine.interrupt(taskId);
    else if (WAKES.includes(type) || previous === 'landing') engine.wake(taskId);
  }

  function start(): void {
    events.subscribe((event) => {
      const { type, data, projectId } = event;
      const id = String(data.taskId);
      if (type === 'project.removed' && projectId)
        db.$count(tasks, openIn(projectId))
          .then((open) => (open > 0 ? cancelAllOf(projectId) : undefined))
          .catch(logFailure);
      // Neither a start nor a step that leaves the status as it was frees anything.
      if (
        /^(task|plan|queue)\./.test(type) &&
        data.status !== 'running' &&
        !(data.status && data.status === data.previous)
      )
        dispatch();
      if (dispatcher.isHolding() && FREES_QUOTA.test(type)) dispatch();
      if (recovered && type === 'project.copy_added') dispatch();
      if (!recovered) return;
      if (type === 'backup.imported') refill().then(dispatch, logFailure);
      if (
        type === 'task.cancelled' ||
        type === 'task.retried' ||
        (data.previous === 'landing' && data.status === 'review')
      )
        engine.interrupt(id);
      else if (WAKES.includes(type) || (data.status === 'done' && data.previous !== 'landing'))
        engine.wake(id);
      else engine.hear(event);
    });
    events.elsewhere.subscribe(hearFromAfar);
    cluster.changes.subscribe(() => void (recovered && dispatch()));
    const unfinished = or(inArray(tasks.status, ['blocked', 'queued', 'landing']), needsTending(cluster.id));
    repeat(RECHECK_MS, stopping, async () => {
      if ((await db.select({ id: tasks.id }).from(tasks).where(unfinished).limit(1)).length > 0) dispatch();
      if (recovered) await engine.takeUp();
    });
  }

  return {
    ...createBrake(parts, engine.interrupt),
    start,
    write,
    project: (actor, id) => findProject(parts, actor, id),
    recipeFor: (main, wish) => recipeFor(parts, main, wish),
    requireChatAgent: (main, agent, role) => requireChatAgent(parts, main, agent, role),
    requireUnchanged: (task, commit) => requireUnchanged(parts, task, commit),
    handlers: {
      ...readingHandlers(parts),
      ...editingHandlers(parts),
      ...controlHandlers(parts),
      ...raceHandlers(parts),
      ...settingsHandlers(parts),
    },
  };
}
