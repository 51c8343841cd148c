// New tasks. Every reason why one could not run is found before it is stored.
import { randomUUID } from 'node:crypto';
import { and, eq, inArray, notInArray } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { taskDependencies, type TaskRow, tasks } from '@/db/schema';
import type { TaskOptions } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { strictest } from '@/lib/sandbox';
import { notFound } from '../../platform/access';
import { storable } from '../../platform/events';
import { leastSandbox } from '../../platform/isolation/scope';
import { HEADS } from '../../platform/repo/repo';
import { isCheckout } from '../../platform/safe-paths';
import { personOf, requireQuota } from '../quotas';
import { nameFrom, requireDepth, requireMaySkip } from '../sessions';
import type { Checkout } from '../workspaces';
import { DEFAULT_AGENT, sessionKindFor } from './agents';
import type { Parts } from './parts';
import { unblock } from './store';
import { ENDED } from './transitions';
import { requireMayLand, type Writer } from './writer';

/** Postgres takes 65,535 values in one statement. */
const ROWS_AT_ONCE = 1000;

export type NewTask = Omit<typeof tasks.$inferInsert, 'status'> & {
  status?: 'done' | 'cancelled';
  dependsOn?: string[];
};
export type Recipe = Pick<
  TaskRow,
  | 'ownerId'
  | 'projectId'
  | 'agent'
  | 'model'
  | 'command'
  | 'skipPermissions'
  | 'sandbox'
  | 'land'
  | 'base'
  | 'priority'
  | 'retries'
  | 'labels'
>;
export type Wish = TaskOptions & { command?: string | string[] };

function* inBatches<Item>(items: Item[]): Generator<Item[]> {
  for (let at = 0; at < items.length; at += ROWS_AT_ONCE) yield items.slice(at, at + ROWS_AT_ONCE);
}

async function baseOf({ repo, path, projectName }: Checkout, given: string | undefined): Promise<string> {
  if (!(await isCheckout(path)))
    throw new DroverError(
      'conflict',
      `Tasks land in a branch, and ${projectName} is not the top folder of a git repository.`,
      'Run `git init` there, and make a first commit.',
    );
  const branches = await repo
    .lines([
      'for-each-ref',
      '--format=%(HEAD)%(refname)',
      ...(given ? [HEADS + given] : ['--points-at=HEAD', HEADS]),
    ])
    .catch(() => []);
  const found = branches.find((line) => (given ? line.slice(1) === HEADS + given : line.startsWith('*')));
  if (found) return found.slice(1 + HEADS.length);
  throw given
    ? new DroverError(
        'invalid_input',
        `There is no local branch called ${given}.`,
        'Check the name, or make it.',
      )
    : new DroverError(
        'conflict',
        `${projectName} is on no branch that has a commit.`,
        'Commit something, switch to a branch, or name a base.',
      );
}

type Who = Pick<Wish, 'agent' | 'model' | 'command'>;

export function workerOf({ agent, model, command }: Who): Pick<Recipe, 'agent' | 'model' | 'command'> {
  if (!command) return { agent: agent?.toLowerCase() ?? DEFAULT_AGENT, model: model ?? null, command: null };
  if (agent || model)
    throw new DroverError('invalid_input', 'A task has an agent or a command, not both.', 'Leave one out.');
  return { agent: null, model: null, command: typeof command === 'string' ? ['sh', '-c', command] : command };
}

export async function requireWorker(
  parts: Parts,
  main: Checkout,
  who: Who & { labels?: string[] },
): Promise<void> {
  const { agent, model } = workerOf(who);
  if (!agent) return;
  // It is meant for other machines, and this one need not have its agent.
  if (who.labels?.some((label) => !parts.cluster.self.labels.includes(label)))
    return void (await parts.agents.definition(agent));
  const kind = await sessionKindFor(parts, main, agent);
  const { name, modelArgs } = await parts.agents.definition(agent);
  if (model && kind === 'terminal' && !modelArgs)
    throw new DroverError('invalid_input', `${name} takes no model.`, 'Leave the model out.');
}

export function recipeOf(
  { ownerId, projectId }: Pick<Recipe, 'ownerId' | 'projectId'>,
  wish: Wish,
  base: string,
): Recipe {
  const { land, priority, retries, skipPermissions, sandbox } = wish;
  const labels = [...new Set(wish.labels)].sort();
  return {
    ...workerOf(wish),
    ownerId,
    projectId,
    labels,
    base,
    land,
    priority,
    retries,
    skipPermissions,
    sandbox,
  };
}

/** As `recipeOf`, and refuses what could not run. */
export async function recipeFor(parts: Parts, main: Checkout, wish: Wish): Promise<Recipe> {
  await requireWorker(parts, main, wish);
  const sandbox = strictest(wish.sandbox, leastSandbox());
  await parts.sandboxes.require(sandbox);
  return recipeOf(main, { ...wish, sandbox }, await baseOf(main, wish.base));
}

export function wordsOf({
  title,
  prompt,
  command,
}: {
  title?: string;
  prompt?: string;
  command?: string | string[];
}): { title: string; prompt: string | null } {
  const shown = title ?? nameFrom(prompt ?? [command ?? ''].flat().join(' '));
  if (shown) return { title: shown, prompt: prompt ?? null };
  throw new DroverError(
    'invalid_input',
    'The task says nothing to do.',
    'Give it a title, a prompt or a command.',
  );
}

/** A task starts from its base, so only what lands there can come before it. */
export async function requireDependencies(
  db: Queryable,
  { projectId, base }: Pick<TaskRow, 'projectId' | 'base'>,
  ids: string[],
): Promise<void> {
  if (ids.length === 0) return;
  const found = await db
    .select({ id: tasks.id, title: tasks.title, base: tasks.base })
    .from(tasks)
    .where(and(eq(tasks.projectId, projectId), inArray(tasks.id, ids)));
  for (const id of ids) {
    const other = found.find((one) => one.id === id);
    if (!other)
      throw new DroverError(
        'invalid_input',
        `dependsOn: this project has no task ${id}.`,
        notFound('task', id).hint,
      );
    if (other.base !== base)
      throw new DroverError(
        'invalid_input',
        `${other.title} lands in ${other.base}, so a task that starts from ${base} would not have its work.`,
        'Give both the same base.',
      );
  }
}

/** For tasks that are about to be deleted. */
export async function requireNoneWaiting(
  db: Queryable,
  gone: Pick<TaskRow, 'id' | 'status' | 'landedCommit'>[],
): Promise<void> {
  const ids = new Set(gone.map(({ id }) => id));
  const unlanded = gone
    .filter(({ status, landedCommit }) => status !== 'done' && !landedCommit)
    .map(({ id }) => id);
  const dependents = await db
    .selectDistinct({ id: tasks.id, title: tasks.title })
    .from(taskDependencies)
    .innerJoin(tasks, and(eq(tasks.id, taskDependencies.taskId), eq(tasks.status, 'blocked')))
    .where(inArray(taskDependencies.dependsOnId, unlanded));
  const waiting = dependents.filter(({ id }) => !ids.has(id)).map(({ title }) => title);
  if (waiting.length > 0)
    throw new DroverError(
      'conflict',
      `${someOf(waiting)} would then start without the work that it depends on.`,
      'Cancel that, or change what it depends on.',
    );
}

export async function addDependencies(
  tx: Transaction,
  list: { id: string; dependsOn?: string[] }[],
): Promise<void> {
  const links = list.flatMap(({ id, dependsOn }) =>
    [...new Set(dependsOn)].map((dependsOnId) => ({ taskId: id, dependsOnId })),
  );
  for (const batch of inBatches(links)) await tx.insert(taskDependencies).values(batch);
}

async function requireRoomInLine({ tx, origin }: Writer, more: number): Promise<void> {
  const { rootId } = origin.lineage;
  if (!rootId) return;
  requireDepth(origin);
  const open = and(eq(tasks.rootId, rootId), notInArray(tasks.status, ENDED));
  if ((await tx.$count(tasks, open)) + more > LIMITS.spawnedOpenTasks)
    throw new DroverError(
      'limit_reached',
      `A session, with those that descend from it, can have ${LIMITS.spawnedOpenTasks} tasks that have not ended.`,
      'Wait for some, or ask the user to queue the rest.',
    );
}

/** They are all of one project. */
export async function insertTasks(w: Writer, given: NewTask[]): Promise<TaskRow[]> {
  const { tx, origin } = w;
  for (const { land, skipPermissions } of given) {
    requireMayLand(w, land);
    requireMaySkip(origin, skipPermissions);
  }
  await requireRoomInLine(w, given.length);
  const list = given.map((task) => ({
    ...{
      id: randomUUID() as string,
      status: 'blocked' as const,
      ...task,
      ...origin.lineage,
      createdBy: w.userId,
      sandbox: strictest(task.sandbox, origin.sandbox),
    },
    ...{ title: storable(task.title), prompt: task.prompt && storable(task.prompt) },
  }));
  const open = and(eq(tasks.projectId, list[0]?.projectId ?? ''), notInArray(tasks.status, ENDED));
  if ((await tx.$count(tasks, open)) + list.length > LIMITS.openTasks)
    throw new DroverError(
      'limit_reached',
      `A project can have ${LIMITS.openTasks} tasks that have not ended.`,
      'Wait for some, or cancel them.',
    );
  const opened = list.filter(({ status }) => !ENDED.includes(status));
  if (opened[0]) await requireQuota(tx, personOf(opened[0]), 'tasks', opened.length);
  const rows: TaskRow[] = [];
  for (const batch of inBatches(list)) rows.push(...(await tx.insert(tasks).values(batch).returning()));
  await addDependencies(tx, list);
  const freed = await unblock(
    w,
    inArray(
      tasks.id,
      rows.map(({ id }) => id),
    ),
  );
  const queued = new Map(freed.map((row) => [row.id, row]));
  return rows.map((row) => queued.get(row.id) ?? row);
}
