// Plans: many tasks from one file, run in rounds.
import { Readable } from 'node:stream';
import { and, eq, isNull, notInArray } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { type PlanRow, plans, tasks as table } from '@/db/schema';
import type { PlanDetail } from '@/lib/contracts/plans';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers, Context } from '../../platform/actions';
import { coalesce } from '../../platform/coalesce';
import { before, toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';
import { nameFrom } from '../sessions';
import * as task from '../tasks';
import { draftPrompt } from './draft';
import { importHandler, partsOf } from './importing';
import { advancePlan, IS_GOING } from './rounds';
import { aboutPlan, findPlan, membersOf, presentDetail, presentPlans, selectPlans } from './store';
import { writePlan } from './write';

export { readDraft } from './draft';

/** For what an outage has kept from being done. */
const RECHECK_MS = 60_000;

export function createPlans(
  platform: Platform,
  tasks: task.Tasks,
): { handlers: AreaHandlers<'plans'>; start(): void } {
  const { db, events, stopping } = platform;

  const advanceAll = coalesce(async () => {
    if ((await db.$count(plans, IS_GOING)) === 0) return;
    await tasks.write(async (w) => {
      for (const plan of await w.tx.select().from(plans).where(IS_GOING)) await advancePlan(w, plan);
    });
  });

  /** `edit` gives the plan's new values, and the data of its event. */
  async function change(
    id: string,
    context: Context,
    edit: (plan: PlanRow, w: task.Writer) => Promise<[Partial<PlanRow>, Record<string, unknown>?]>,
  ): Promise<PlanDetail> {
    await tasks.write(async (w) => {
      const [values, data] = await edit(await findPlan(w.tx, context.actor, id), w);
      const plan = onlyRow(await w.tx.update(plans).set(values).where(eq(plans.id, id)).returning());
      await task.block(w, eq(table.planId, id));
      await task.unblock(w, eq(table.planId, id));
      w.record(aboutPlan(plan, data));
      await advancePlan(w, plan);
    }, context);
    return presentDetail(db, await findPlan(db, context.actor, id));
  }

  const handlers: AreaHandlers<'plans'> = {
    ...importHandler(platform, tasks),
    'plans.get': async ({ id }, { actor }) => presentDetail(db, await findPlan(db, actor, id)),
    'plans.halt': ({ id }, context) => change(id, context, () => Promise.resolve([{ halted: true }])),
    'plans.resume': ({ id, stepwise }, context) =>
      change(id, context, () => Promise.resolve([{ halted: false, stepwise }])),

    async 'plans.list'({ projectId, limit, cursor }, { actor }) {
      const where = and(
        projectId ? eq(plans.projectId, projectId) : undefined,
        before(plans.position, cursor),
      );
      const page = await toPage(
        await selectPlans(db, actor, where, limit + 1),
        limit,
        (row) => row.position,
        (row) => row,
      );
      return { ...page, items: await presentPlans(db, page.items) };
    },

    async 'plans.export'({ id }, { actor }) {
      const { name, intro } = await findPlan(db, actor, id);
      const list = (await membersOf(db, id)).map((one) => ({ ...one, ...partsOf(one) }));
      return { body: Readable.from([writePlan(name, intro, list)]), fileName: 'features.md' };
    },

    async 'plans.draft'({ id, goal, ...wish }, context) {
      const main = await tasks.project(context.actor, id);
      const recipe = await tasks.recipeFor(main, { ...wish, land: 'review', priority: 0, retries: 0 });
      await tasks.requireChatAgent(main, recipe.agent ?? '', 'A planner');
      const words = { title: `Plan: ${nameFrom(goal)}`, prompt: draftPrompt(goal), isDraft: true };
      const row = await tasks.write(async (w) => {
        const made = onlyRow(await task.insertTasks(w, [{ ...recipe, ...words }]));
        w.record(task.about(made));
        return made;
      }, context);
      return task.presentTask(db, row);
    },

    async 'plans.accept'({ id, tasks: chosen, cancelRest }, context) {
      const { actor } = context;
      for (const one of chosen) {
        const found = await task.findTask(db, actor, one.id);
        if (found.planId !== id)
          throw new DroverError(
            'invalid_input',
            `${found.title} is not of this plan.`,
            'Approve it by itself.',
          );
        await tasks.requireUnchanged(found, one.commit);
      }
      return change(id, context, async ({ round }, w) => {
        for (const one of chosen) {
          const after = await task.storeApproval(
            w,
            actor,
            await task.findTask(w.tx, actor, one.id),
            one.commit,
            null,
          );
          w.tell({ type: 'task.approved', actor, ...task.about(after, { commit: after.commit }) });
        }
        const open = and(eq(table.planId, id), notInArray(table.status, ['landing', 'done', 'cancelled']));
        const rest = cancelRest ? await w.tx.select().from(table).where(open) : [];
        for (const one of rest)
          w.tell({ type: 'task.cancelled', actor, ...task.about(await task.save(w, one, task.cancel(one))) });
        return [
          { halted: false, haltedAfter: round },
          { accepted: chosen.length, cancelled: rest.length },
        ];
      });
    },

    'plans.delete': ({ id }, context) =>
      tasks.write(async (w) => {
        const plan = await findPlan(w.tx, context.actor, id);
        const unbegun = and(eq(table.planId, id), isNull(table.workspaceId), eq(table.attempt, 1));
        const gone = await w.tx.select().from(table).where(unbegun);
        await task.requireNoneWaiting(w.tx, gone);
        await w.tx.delete(table).where(unbegun);
        await task.dequeue(
          w,
          gone.map((one) => one.id),
        );
        await w.tx.delete(plans).where(eq(plans.id, id));
        w.record(aboutPlan(plan));
        return { ok: true };
      }, context),
  };

  return {
    handlers,
    start() {
      events.subscribe(({ type, data }) => {
        if (type.startsWith('task.') && type !== 'task.created' && data.status !== 'running') advanceAll();
      });
      repeat(RECHECK_MS, stopping, () => Promise.resolve(advanceAll()));
    },
  };
}
