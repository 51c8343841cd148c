// A task's workspace: made from a base that holds its dependencies' work, and opened for each step.
import { and, eq, sql } from 'drizzle-orm';
import { tasks } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { HEADS } from '../../../platform/repo/repo';
import { isCheckout } from '../../../platform/safe-paths';
import type { Checkout } from '../../workspaces';
import type { Run } from '../parts';
import { briefing } from '../prompts';
import { dependenciesOf, introOf } from '../store';
import { ask, type Decide } from '../transitions';
import { handBack } from './fitness';
import { findLitter } from './litter';

export async function tipOfBase({ main, task }: Run): Promise<string> {
  const tip = await main.repo.commitOf(HEADS + task.base);
  if (tip) return tip;
  throw new DroverError(
    'conflict',
    `Its base, ${task.base}, is gone.`,
    'Make that branch again, then retry.',
  );
}

/** Undefined while it is being prepared. With `restore`, an archived one is brought back. */
export async function openWorkspace(run: Run, restore = false): Promise<Checkout | undefined> {
  const { workspaces, worktrees, task, main } = run;
  const place = await workspaces.byId(task.workspaceId ?? '');
  if (place?.archivedAt && restore) return worktrees.restore(place.id).then(() => undefined);
  if (!place || place.archivedAt || workspaces.closing.has(place.id) || !(await isCheckout(place.path)))
    throw new DroverError('folder_missing', 'Its workspace has been archived or deleted.', 'Retry it.');
  if (place.status === 'failed')
    throw new DroverError(
      'conflict',
      `Its workspace could not be prepared: ${place.problem?.message}`,
      place.problem?.hint,
    );
  return place.status === 'ready' ? { ...place, repo: main.repo.at(place.path) } : undefined;
}

async function make(run: Run, id: string, branch: string): Promise<void> {
  const { db, main, task, worktrees } = run;
  await run.copies.bringBase(main, task.base);
  const commit = await tipOfBase(run);
  for (const { title, landedCommit } of (await dependenciesOf(db, [task.id])).get(task.id) ?? []) {
    if (!landedCommit || (await main.repo.contains(commit, landedCommit).catch(() => false))) continue;
    // Rebased, it is there under another id.
    if (
      await main.repo.run(['cherry', commit, landedCommit]).then(
        (list) => !/^\+/m.test(list),
        () => false,
      )
    )
      continue;
    throw new DroverError(
      'conflict',
      `${task.base} no longer holds the work of ${title}, which this depends on.`,
      'Bring it back or take the dependency away, then retry.',
    );
  }
  await worktrees.make(main, {
    id,
    branch,
    commit,
    base: HEADS + task.base,
    sandbox: task.sandbox,
    createdBy: task.createdBy,
  });
}

/** Another node may have cancelled the task meanwhile, and found no workspace to put away. */
async function putAwayIfUnwanted({ db, task }: Run, id: string): Promise<void> {
  const isUnwanted = sql`(${tasks.status} <> 'running' or ${tasks.workspaceId} is distinct from ${id})`;
  await db
    .update(tasks)
    .set({ toArchive: sql`array_append(array_remove(${tasks.toArchive}, ${id}), ${id})` })
    .where(and(eq(tasks.id, task.id), isUnwanted));
}

export async function prepare(run: Run): Promise<Decide | undefined> {
  const { workspaces, settings } = run;
  const [id, branch] = [run.task.workspaceId ?? '', run.task.branch ?? ''];
  if (!(await workspaces.byId(id))) {
    const refusal = await handBack(run);
    if (refusal) return refusal;
    await make(run, id, branch);
    if (!run.cluster.isAlone) await putAwayIfUnwanted(run, id);
  }
  const place = await openWorkspace(run);
  if (!place) return undefined;
  const [intro, litter] = await Promise.all([introOf(run.db, run.task), findLitter(place.repo)]);
  return (task) => {
    const work = { text: task.agent ? briefing(task, settings, intro) : '', briefs: true };
    return {
      litter,
      ...ask(task, settings.planFirst && task.agent && !task.isDraft ? 'planning' : 'building', work),
    };
  };
}
