// Making a task, and changing what it is to do.
import { eq, sql } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { taskDependencies, type TaskRow, tasks } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Handlers } from '../../platform/actions';
import { wrongStatus } from './approving';
import {
  addDependencies,
  insertTasks,
  recipeFor,
  requireDependencies,
  requireWorker,
  wordsOf,
  workerOf,
} from './create';
import { cleanPatterns } from './owned-paths';
import type { Parts } from './parts';
import { presentTask } from './present';
import { about, block, changed, findProject, findTask, save, unblock } from './store';
import { hasBegun } from './transitions';
import type { Writer } from './writer';

async function replaceDependencies({ tx }: Writer, task: TaskRow, dependsOn: string[]): Promise<void> {
  await requireDependencies(tx, task, dependsOn);
  const [loop] = await tx.execute<{ title: string }>(sql`
    with recursive after(id) as (
      select ${task.id}::text
      union select d.task_id from ${taskDependencies} d join after on d.depends_on_id = after.id)
    select title from ${tasks} where id in (select id from after) and id in ${['', ...dependsOn]} limit 1`);
  if (loop)
    throw new DroverError(
      'invalid_input',
      `That makes a cycle: ${task.title} would wait for ${loop.title}, which cannot start before it.`,
      'Leave that dependency out.',
    );
  await tx.delete(taskDependencies).where(eq(taskDependencies.taskId, task.id));
  await addDependencies(tx, [{ id: task.id, dependsOn }]);
}

export function editingHandlers(parts: Parts): Handlers<`tasks.${'create' | 'update'}`> {
  const { db, write, workspaces } = parts;
  return {
    async 'tasks.create'(input, context) {
      const { dependsOn, mayChangeNothing } = input;
      const main = await findProject(parts, context.actor, input.projectId);
      const words = { ...wordsOf(input), paths: cleanPatterns(input.paths) };
      const recipe = await recipeFor(parts, main, input);
      const row = await write(async (w) => {
        await requireDependencies(w.tx, recipe, dependsOn);
        const made = onlyRow(await insertTasks(w, [{ ...recipe, ...words, dependsOn, mayChangeNothing }]));
        w.record(about(made));
        return made;
      }, context);
      return presentTask(db, row);
    },

    async 'tasks.update'({ id, ...fields }, context) {
      const { title, priority, retries, land, ...what } = fields;
      const { dependsOn, agent, model, command, paths, ...plain } = what;
      const found = await findTask(db, context.actor, id);
      const keepsAgent = !command && (!agent || agent === found.agent);
      const wish = {
        command,
        labels: plain.labels ?? found.labels,
        agent: agent ?? (command ? undefined : (found.agent ?? undefined)),
        model: (model === undefined && keepsAgent ? found.model : model) ?? undefined,
      };
      const isOtherWorker = command ?? agent ?? (found.agent && model !== undefined);
      if (isOtherWorker) await requireWorker(parts, await workspaces.mainOf(found.projectId), wish);
      const worker = isOtherWorker ? workerOf(wish) : {};

      const row = await write(async (w) => {
        const task = await findTask(w.tx, context.actor, id);
        const isOver = task.status === 'failed' || task.status === 'cancelled';
        if (Object.keys(what).length > 0 && hasBegun(task) && !isOver)
          throw wrongStatus(task, 'It has begun. Follow up, or cancel it first.');
        if (land === 'auto' && task.raceId)
          throw new DroverError(
            'conflict',
            'An attempt of a race lands only when you pick it.',
            'Approve it.',
          );
        if (land === 'review' && task.status === 'landing' && !task.approval)
          w.tell(changed(task, await save(w, task, { status: 'review' })));
        // Its conversation is about the old prompt, or with the old agent.
        if (plain.prompt ?? plain.skipPermissions ?? isOtherWorker) await save(w, task, { sessionId: null });
        if (dependsOn) await replaceDependencies(w, task, dependsOn);
        await save(w, task, {
          title,
          priority,
          retries,
          land,
          ...plain,
          ...worker,
          paths: paths && cleanPatterns(paths),
        });
        if (dependsOn) await block(w, eq(tasks.id, id)).then(() => unblock(w, eq(tasks.id, id)));
        const after = await findTask(w.tx, context.actor, id);
        w.record(about(after, { fields: Object.keys(fields) }));
        return after;
      }, context);
      return presentTask(db, row);
    },
  };
}
