// Races: the same prompt as several tasks, of which a person picks one.
import { randomUUID } from 'node:crypto';
import { asc, eq } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type TaskRow, tasks } from '@/db/schema';
import { modelName } from '@/lib/contracts/common';
import type { Race, Task } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Actor, notFound } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { followUp } from './control';
import { insertTasks, recipeFor, requireDependencies, wordsOf } from './create';
import type { Parts } from './parts';
import { presentTasks } from './present';
import { about, findProject, save, selectTasks } from './store';

/** The count is after the last colon, so a model such as `llama3:8b` needs none. */
function parseField(text: string): { agent: string; model?: string }[] {
  const hint = 'Write it like claude:2,codex:1, or with a model like claude=opus:2.';
  const attempts = text
    .split(',')
    .filter((part) => part.trim())
    .flatMap((part) => {
      const [, agent, model, times = '1'] =
        /^([\w-]+)(?:=(.+?))?(?: ?: ?(\d{1,9}))?$/.exec(part.trim()) ?? [];
      if (!agent || Number(times) === 0 || (model && !modelName.safeParse(model).success))
        throw new DroverError(
          'invalid_input',
          `agents: "${part.trim()}" is not an agent with a count.`,
          hint,
        );
      return Array.from({ length: Math.min(Number(times), LIMITS.raceAttempts + 1) }, () => ({
        agent,
        model,
      }));
    });
  if (attempts.length >= 2 && attempts.length <= LIMITS.raceAttempts) return attempts;
  throw new DroverError('invalid_input', `A race has from 2 to ${LIMITS.raceAttempts} attempts.`, hint);
}

/** Lower is better, and the first difference decides. Undefined for one that has not come to an end. */
function scoreOf(task: Task): number[] | undefined {
  const { status, check, flagged, repairs, diff, costUsd, workMs } = task;
  const isIn = ['review', 'landing', 'done'].includes(status) && task.stage === 'finished';
  if (!isIn && status !== 'failed' && status !== 'cancelled') return undefined;
  const lines = diff ? diff.additions + diff.deletions : Infinity;
  const standing = [status === 'cancelled', check !== 'passed', !isIn, flagged].map(Number);
  return [...standing, repairs, lines, costUsd ?? Infinity, workMs];
}

function ranked(attempts: Task[]): Race['attempts'] {
  const scored = attempts.map((task) => ({ task, score: scoreOf(task) }));
  scored.sort(({ score: a }, { score: b }) => {
    if (!a || !b) return Number(!a) - Number(!b);
    const at = a.findIndex((value, index) => value !== b[index]);
    return at < 0 ? 0 : (a[at] ?? 0) < (b[at] ?? 0) ? -1 : 1;
  });
  return scored.map(({ task, score }, index) => ({ ...task, rank: score ? index + 1 : null }));
}

async function attemptsOf(db: Queryable, actor: Actor, id: string): Promise<TaskRow[]> {
  const rows = await selectTasks(db, actor, eq(tasks.raceId, id), [asc(tasks.position)], LIMITS.raceAttempts);
  if (rows.length === 0) throw notFound('race', id);
  return rows;
}

export function raceHandlers(parts: Parts): AreaHandlers<'races'> {
  const { db, write } = parts;

  async function present(actor: Actor, id: string): Promise<Race> {
    const attempts = await presentTasks(db, await attemptsOf(db, actor, id));
    return { id, title: attempts[0]?.title ?? '', attempts: ranked(attempts) };
  }

  return {
    'races.get': ({ id }, { actor }) => present(actor, id),

    async 'races.create'(input, context) {
      const main = await findProject(parts, context.actor, input.projectId);
      const shared = { ...wordsOf(input), raceId: randomUUID(), dependsOn: input.dependsOn };
      const recipes = await Promise.all(
        parseField(input.agents).map((who) => recipeFor(parts, main, { ...input, ...who, land: 'review' })),
      );
      await write(async (w) => {
        for (const recipe of recipes) await requireDependencies(w.tx, recipe, input.dependsOn);
        const rows = await insertTasks(
          w,
          recipes.map((recipe) => ({ ...recipe, ...shared })),
        );
        for (const row of rows) w.record(about(row));
      }, context);
      return present(context.actor, shared.raceId);
    },

    async 'races.followUp'({ id, text }, context) {
      await write(async (w) => {
        const open = (await attemptsOf(w.tx, context.actor, id)).filter(
          ({ status }) => status !== 'cancelled',
        );
        if (open.length === 0)
          throw new DroverError('conflict', 'Every attempt is cancelled.', 'Retry one first.');
        for (const task of open)
          w.record(about(await save(w, task, followUp(task, text)), { length: text.length }));
      }, context);
      return present(context.actor, id);
    },
  };
}
