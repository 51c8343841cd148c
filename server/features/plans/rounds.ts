// A round is every task whose dependencies have landed. The next begins once none of this one is under way.
import { and, eq, inArray, isNotNull, isNull, not, or } from 'drizzle-orm';
import { QueryBuilder } from 'drizzle-orm/pg-core';
import { type PlanRow, plans, tasks } from '@/db/schema';
import { SYSTEM } from '../../platform/access';
import { HAS_ITS_DEPENDENCIES, unblock, type Writer } from '../tasks';
import { aboutPlan } from './store';

export async function advancePlan(w: Writer, plan: PlanRow): Promise<void> {
  const { tx } = w;
  const { id, round, stepwise, haltedAfter, halted } = plan;
  const own = eq(tasks.planId, id);
  const isReady = and(own, eq(tasks.status, 'blocked'), HAS_ITS_DEPENDENCIES);
  const underWay = or(
    and(own, inArray(tasks.status, ['queued', 'running', 'landing'])),
    and(isReady, isNotNull(tasks.round)),
  );
  if (halted || (await tx.select({ id: tasks.id }).from(tasks).where(underWay).limit(1)).length > 0) return;
  const next = and(isReady, isNull(tasks.round));
  const size = await tx.$count(tasks, next);
  if (size === 0) return;

  if (stepwise && round > haltedAfter) {
    await tx.update(plans).set({ halted: true, haltedAfter: round }).where(eq(plans.id, id));
    return w.tell({ type: 'plan.halted', actor: SYSTEM, ...aboutPlan(plan, { afterRound: round }) });
  }
  await tx
    .update(plans)
    .set({ round: round + 1 })
    .where(eq(plans.id, id));
  await tx
    .update(tasks)
    .set({ round: round + 1 })
    .where(next);
  await unblock(w, own);
  w.tell({
    type: 'plan.round_started',
    actor: SYSTEM,
    ...aboutPlan(plan, { round: round + 1, tasks: size }),
  });
}

/** Those that have a round still to come. */
export const IS_GOING = and(
  not(plans.halted),
  inArray(
    plans.id,
    new QueryBuilder({ casing: 'snake_case' })
      .select({ id: tasks.planId })
      .from(tasks)
      .where(and(eq(tasks.status, 'blocked'), isNull(tasks.round))),
  ),
);
