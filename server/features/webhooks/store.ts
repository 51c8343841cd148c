// The rows of webhooks and their deliveries, and the events that wait for them.
import { and, desc, eq, lte, notInArray } from 'drizzle-orm';
import { onlyRow, type Queryable } from '@/db/connection';
import {
  type EventRow,
  events,
  users,
  webhookDeliveries,
  type WebhookDeliveryRow,
  type WebhookRow,
  webhooks,
} from '@/db/schema';
import type { Webhook, WebhookDelivery } from '@/lib/contracts/webhooks';
import type { EventType } from '@/lib/event-types';
import { LIMITS } from '@/lib/limits';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import { NOT_IMPORTED } from '../../platform/events';
import { eventsAfter, matching } from '../events';
import { actorOf } from '../users';
import type { Message } from './post';
import { FAILING_AFTER, type Outcome } from './retries';

/** Deliveries cause these, so delivering them could go on for ever. */
const NEVER_SENT: EventType[] = ['webhook.failing', 'webhook.recovered'];

export async function findWebhook(db: Queryable, actor: Actor, id: string): Promise<WebhookRow> {
  const [hook] = await db
    .select()
    .from(webhooks)
    .where(and(eq(webhooks.id, id), eq(webhooks.ownerId, userIdOf(actor))))
    .for('update');
  if (!hook) throw notFound('webhook', id);
  return hook;
}

export async function changeWebhook(
  db: Queryable,
  id: string,
  fields: Partial<WebhookRow>,
): Promise<WebhookRow> {
  return onlyRow(await db.update(webhooks).set(fields).where(eq(webhooks.id, id)).returning());
}

/** Judged by what its owner may see now, not when it was made. */
export async function nextEvent(db: Queryable, hook: WebhookRow, afterId = 0): Promise<EventRow | undefined> {
  const owner = actorOf(onlyRow(await db.select().from(users).where(eq(users.id, hook.ownerId))), null);
  if (!owner.permissions.includes('webhooks:write')) return undefined;
  const filter = {
    include: hook.include ?? undefined,
    exclude: hook.exclude ?? undefined,
    projectId: hook.projectId ?? undefined,
  };
  const where = and(matching(owner, filter), notInArray(events.type, NEVER_SENT), NOT_IMPORTED);
  return (await eventsAfter(db, where, Math.max(hook.eventId, afterId), 1))[0];
}

export async function findDelivery(
  db: Queryable,
  webhookId: string,
  id: string,
): Promise<WebhookDeliveryRow | undefined> {
  const [delivery] = await db
    .select()
    .from(webhookDeliveries)
    .where(and(eq(webhookDeliveries.webhookId, webhookId), eq(webhookDeliveries.id, id)));
  return delivery;
}

export async function saveAttempt(
  db: Queryable,
  webhookId: string,
  { id, eventId, type, body }: Message,
  { httpStatus, problem, durationMs }: Outcome,
  standing: Pick<WebhookDeliveryRow, 'status' | 'attempts'>,
): Promise<WebhookDeliveryRow> {
  const attempt = { ...standing, httpStatus, problem, durationMs, attemptedAt: new Date() };
  const saved = await db
    .insert(webhookDeliveries)
    .values({ id, webhookId, eventId, type, body, ...attempt })
    .onConflictDoUpdate({ target: webhookDeliveries.id, set: attempt })
    .returning();
  const own = eq(webhookDeliveries.webhookId, webhookId);
  const firstTooOld = db
    .select({ position: webhookDeliveries.position })
    .from(webhookDeliveries)
    .where(own)
    .orderBy(desc(webhookDeliveries.position))
    .offset(LIMITS.webhookDeliveries)
    .limit(1);
  await db.delete(webhookDeliveries).where(and(own, lte(webhookDeliveries.position, firstTooOld)));
  return onlyRow(saved);
}

export function presentDelivery(row: WebhookDeliveryRow): WebhookDelivery {
  return { ...row, attemptedAt: row.attemptedAt.toISOString() };
}

function statusOf({ enabled, failures, nextAttemptAt }: WebhookRow): Webhook['status'] {
  if (!enabled) return 'paused';
  if (failures >= FAILING_AFTER) return 'failing';
  return nextAttemptAt ? 'retrying' : 'ok';
}

export async function presentWebhook(db: Queryable, hook: WebhookRow): Promise<Webhook> {
  const [last] = await db
    .select()
    .from(webhookDeliveries)
    .where(eq(webhookDeliveries.webhookId, hook.id))
    .orderBy(desc(webhookDeliveries.attemptedAt))
    .limit(1);
  const { id, name, url, include, exclude, projectId, enabled, problem } = hook;
  return {
    ...{ id, name, url, include, exclude, projectId, enabled, problem },
    status: statusOf(hook),
    nextAttemptAt: (enabled && hook.nextAttemptAt?.toISOString()) || null,
    last: last ? presentDelivery(last) : null,
    createdAt: hook.createdAt.toISOString(),
  };
}
