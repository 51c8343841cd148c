// Delivers the events of one webhook, in order and one at a time. It holds no queue, only a place in the table.
import { eq } from 'drizzle-orm';
import { type EventRow, type WebhookDeliveryRow, type WebhookRow, webhooks } from '@/db/schema';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { coalesce } from '../../platform/coalesce';
import { logFailure } from '../../platform/errors';
import { presentEvent } from '../../platform/events';
import type { InTurn } from '../../platform/turns';
import type { Message, Post } from './post';
import { FAILING_AFTER, judge } from './retries';
import { changeWebhook, findDelivery, nextEvent, saveAttempt } from './store';

const AFTER_OWN_FAILURE_MS = 2000;

export interface Courier {
  /** Looks for work now, also during a pause. */
  wake(): void;
  /** Tries the event that waits, whatever the pause. Undefined if none waits. */
  retryNow(): Promise<WebhookDeliveryRow | undefined>;
  /** Also breaks off an attempt, which then counts for nothing. */
  stop(): void;
}

function messageOf(hook: WebhookRow, row: EventRow): Message {
  const event = presentEvent(row);
  const body = JSON.stringify({ ...event, timestamp: event.createdAt });
  // Not random, so that an attempt which a killed server never noted has the id of the next.
  return { id: `${hook.id}_${row.id}`, eventId: row.id, type: row.type, body };
}

export function startCourier(
  { db, events, stopping }: Platform,
  { post, inTurn }: { post: Post; inTurn: InTurn },
  id: string,
): Courier {
  const stopped = new AbortController();
  const signal = AbortSignal.any([stopping, stopped.signal]);
  const byId = eq(webhooks.id, id);
  let pause: NodeJS.Timeout | undefined;
  /** The newest event heard of, and the newest up to which none is for this webhook. */
  let [heardId, passedId] = [0, 0];

  async function attempt(hook: WebhookRow, event: EventRow): Promise<WebhookDeliveryRow | undefined> {
    const message = messageOf(hook, event);
    const outcome = await post(hook, message, signal);
    return events.commit(async (tx, record) => {
      const [now] = await tx.select().from(webhooks).where(byId).for('update');
      if (!now) return undefined;
      const attempts = ((await findDelivery(tx, id, message.id))?.attempts ?? 0) + 1;
      const { status, failures, pauseMs, isGone } = judge(outcome, attempts, now.failures);
      const problem = isGone ? 'It answered 410 Gone, so Drover has paused it.' : outcome.problem;
      await changeWebhook(tx, id, {
        failures,
        problem,
        enabled: now.enabled && !isGone,
        nextAttemptAt: pauseMs === null ? null : new Date(Date.now() + pauseMs),
        eventId: status === 'retrying' ? now.eventId : Math.max(now.eventId, event.id),
      });
      const about = { actor: SYSTEM, ownerId: now.ownerId, data: { webhookId: id, name: now.name, problem } };
      if (isGone || failures === FAILING_AFTER) record({ ...about, type: 'webhook.failing' });
      if (failures === 0 && now.failures >= FAILING_AFTER) record({ ...about, type: 'webhook.recovered' });
      return saveAttempt(tx, id, message, outcome, { status, attempts });
    });
  }

  function rest(ms: number): void {
    clearTimeout(pause);
    pause = setTimeout(wake, ms).unref();
  }

  async function step(ignoresPause: boolean): Promise<WebhookDeliveryRow | undefined> {
    const knownId = heardId;
    const [hook] = await db.select().from(webhooks).where(byId);
    if (!hook?.enabled || signal.aborted) return undefined;
    const pauseMs = Number(hook.nextAttemptAt) - Date.now();
    if (pauseMs > 0 && !ignoresPause) return void rest(pauseMs);
    const event = await nextEvent(db, hook, passedId);
    if (event) return attempt(hook, event);
    passedId = knownId;
    return undefined;
  }

  const work = coalesce(async () => {
    try {
      while (await inTurn(id, () => step(false)));
    } catch (error) {
      if (signal.aborted) return;
      logFailure(error);
      rest(AFTER_OWN_FAILURE_MS);
    }
  });

  function wake(): void {
    clearTimeout(pause);
    pause = undefined;
    work();
  }

  const unsubscribe = events.everywhere.subscribe((event) => {
    heardId = Math.max(heardId, event.id);
    if (!pause) work();
  });
  wake();

  return {
    wake,
    retryNow: () =>
      inTurn(id, () => step(true))
        .catch((error: unknown) => (signal.aborted ? undefined : Promise.reject(error)))
        .finally(wake),
    stop() {
      unsubscribe();
      clearTimeout(pause);
      stopped.abort();
    },
  };
}
