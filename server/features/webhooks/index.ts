// Webhooks: events, signed and posted to the user's addresses.
import { randomUUID } from 'node:crypto';
import { and, desc, eq } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { webhookDeliveries, type WebhookRow, webhooks } from '@/db/schema';
import type { WebhookDelivery } from '@/lib/contracts/webhooks';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { userIdOf } from '../../platform/access';
import type { AreaHandlers, Audit, Context } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { createPatientQueue } from '../../platform/patient-queue';
import { createSealer } from '../../platform/sealed';
import { createTurns } from '../../platform/turns';
import { requireProject } from '../../platform/visibility';
import { latestEventId } from '../events';
import { type Courier, startCourier } from './courier';
import { createPost, type Message } from './post';
import { newSecret } from './signing';
import {
  changeWebhook,
  findDelivery,
  findWebhook,
  nextEvent,
  presentDelivery,
  presentWebhook,
  saveAttempt,
} from './store';

const OLD_SECRET_MS = 24 * 3600_000;

export interface Webhooks {
  handlers: AreaHandlers<'webhooks'>;
  start(): Promise<unknown>;
}

function about({ id, name }: WebhookRow, more: object = {}): Audit {
  return { data: { webhookId: id, name, ...more } };
}

/** New filters apply from the event that waits, or from now. They never reach back to what the old ones passed. */
async function placeForNewFilters(
  tx: Transaction,
  hook: WebhookRow,
  changed: WebhookRow,
): Promise<Partial<WebhookRow>> {
  const latestId = await latestEventId(tx);
  const waiting = await nextEvent(tx, hook);
  const eventId = waiting ? waiting.id - 1 : latestId;
  if (waiting && (await nextEvent(tx, changed, eventId))?.id === waiting.id) return { eventId };
  await tx
    .update(webhookDeliveries)
    .set({ status: 'failed' })
    .where(and(eq(webhookDeliveries.webhookId, hook.id), eq(webhookDeliveries.status, 'retrying')));
  return { eventId, nextAttemptAt: null };
}

export function createWebhooks(platform: Platform): Webhooks {
  const { db, cluster } = platform;
  const sealer = createSealer(platform.deriveKey, 'webhook secrets');
  const parts = { post: createPost(sealer, platform.loginEnv), inTurn: createTurns() };
  const couriers = new Map<string, Courier>();
  let leading = AbortSignal.abort();

  function replaceCourier({ id, enabled }: Pick<WebhookRow, 'id' | 'enabled'>): void {
    couriers.get(id)?.stop();
    if (enabled && !leading.aborted) couriers.set(id, startCourier(platform, parts, id));
    else couriers.delete(id);
  }

  /** An attempt that a person asked for. It is not repeated, and moves no place in the events. */
  async function postOnce(hook: WebhookRow, message: Message, context: Context): Promise<WebhookDelivery> {
    const outcome = await parts.post(hook, message, platform.stopping);
    const arrived = outcome.problem === null;
    const saved = await context.commit(async (tx, record) => {
      const now = await findWebhook(tx, context.actor, hook.id);
      // The receiver is back, so what waits for it need wait no longer.
      if (arrived && now.nextAttemptAt) await changeWebhook(tx, hook.id, { nextAttemptAt: new Date() });
      record(about(hook, { type: message.type, problem: outcome.problem }));
      const earlier = await findDelivery(tx, hook.id, message.id);
      const status = arrived ? 'delivered' : earlier?.status === 'retrying' ? 'retrying' : 'failed';
      return saveAttempt(tx, hook.id, message, outcome, { status, attempts: (earlier?.attempts ?? 0) + 1 });
    });
    couriers.get(hook.id)?.wake();
    return presentDelivery(saved);
  }

  const handlers: Webhooks['handlers'] = {
    async 'webhooks.list'({ limit, cursor }, { actor }) {
      const rows = await db
        .select()
        .from(webhooks)
        .where(and(eq(webhooks.ownerId, userIdOf(actor)), before(webhooks.position, cursor)))
        .orderBy(desc(webhooks.position))
        .limit(limit + 1);
      return toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => presentWebhook(db, row),
      );
    },

    async 'webhooks.create'(fields, { actor, commit }) {
      const [id, secret, ownerId] = [randomUUID(), newSecret(), userIdOf(actor)];
      const { host } = new URL(fields.url);
      const hook = await parts.inTurn(ownerId, () =>
        commit(async (tx, record) => {
          if ((await tx.$count(webhooks, eq(webhooks.ownerId, ownerId))) >= LIMITS.webhooks)
            throw new DroverError(
              'limit_reached',
              `You can have ${LIMITS.webhooks} webhooks.`,
              'Delete one.',
            );
          if (fields.projectId) await requireProject(tx, actor, fields.projectId);
          const name = fields.name ?? host.slice(0, LIMITS.nameChars);
          const own = {
            id,
            ownerId,
            name,
            secret: sealer.seal(secret, id),
            eventId: await latestEventId(tx),
          };
          const made = onlyRow(
            await tx
              .insert(webhooks)
              .values({ ...fields, ...own })
              .returning(),
          );
          record(about(made, { host }));
          return made;
        }),
      );
      replaceCourier(hook);
      return { ...(await presentWebhook(db, hook)), secret };
    },

    async 'webhooks.update'({ id, ...given }, { actor, commit, nothingChanged }) {
      const { hook, fields } = await commit(async (tx, record) => {
        const old = await findWebhook(tx, actor, id);
        const keys = Object.keys(given) as (keyof typeof given)[];
        const fields = keys.filter((key) => given[key] !== undefined && given[key] !== old[key]);
        if (given.projectId && fields.includes('projectId')) await requireProject(tx, actor, given.projectId);
        const refilters = fields.some((key) => key === 'include' || key === 'exclude' || key === 'projectId');
        const hook = await changeWebhook(tx, id, {
          ...given,
          nextAttemptAt: old.nextAttemptAt && new Date(),
          ...(fields.includes('enabled') && given.enabled && { failures: 0, problem: null }),
          ...(refilters && (await placeForNewFilters(tx, old, { ...old, ...given }))),
        });
        if (fields.length > 0) record(about(hook, { fields, enabled: hook.enabled }));
        else nothingChanged();
        return { hook, fields };
      });
      if (fields.some((key) => key !== 'name')) replaceCourier(hook);
      else couriers.get(id)?.wake();
      return presentWebhook(db, hook);
    },

    async 'webhooks.delete'({ id }, { actor, commit }) {
      await commit(async (tx, record) => {
        record(about(await findWebhook(tx, actor, id)));
        await tx.delete(webhooks).where(eq(webhooks.id, id));
      });
      replaceCourier({ id, enabled: false });
      return { ok: true };
    },

    async 'webhooks.rotate'({ id }, { actor, commit }) {
      const secret = newSecret();
      const hook = await commit(async (tx, record) => {
        const old = await findWebhook(tx, actor, id);
        record(about(old));
        const oldSecretUntil = new Date(Date.now() + OLD_SECRET_MS);
        return changeWebhook(tx, id, {
          secret: sealer.seal(secret, id),
          oldSecret: old.secret,
          oldSecretUntil,
        });
      });
      return { ...(await presentWebhook(db, hook)), secret };
    },

    async 'webhooks.test'({ id }, context) {
      const hook = await findWebhook(db, context.actor, id);
      const type = 'webhook.test';
      const body = JSON.stringify({ type, timestamp: new Date().toISOString(), data: about(hook).data });
      return postOnce(hook, { id: randomUUID(), eventId: null, type, body }, context);
    },

    async 'webhooks.deliveries'({ id, limit, cursor }, { actor }) {
      await findWebhook(db, actor, id);
      const rows = await db
        .select()
        .from(webhookDeliveries)
        .where(and(eq(webhookDeliveries.webhookId, id), before(webhookDeliveries.position, cursor)))
        .orderBy(desc(webhookDeliveries.position))
        .limit(limit + 1);
      return toPage(rows, limit, (row) => row.position, presentDelivery);
    },

    async 'webhooks.redeliver'({ id, deliveryId }, context) {
      const hook = await findWebhook(db, context.actor, id);
      const delivery = await findDelivery(db, id, deliveryId);
      if (!delivery) {
        const hint = `The last ${LIMITS.webhookDeliveries} are kept. \`drover webhooks deliveries\` lists them.`;
        throw new DroverError('not_found', `This webhook has no delivery ${deliveryId}.`, hint);
      }
      // The one that waits is the courier's, who must learn how it went.
      const retried = delivery.status === 'retrying' && (await couriers.get(id)?.retryNow());
      if (!retried || retried.id !== deliveryId) return postOnce(hook, delivery, context);
      await context.record(about(hook, { type: retried.type, problem: retried.problem }));
      return presentDelivery(retried);
    },
  };

  function start(): Promise<unknown> {
    const starts = createPatientQueue(platform.stopping);
    cluster.lead((signal) => {
      leading = signal;
      signal.addEventListener('abort', () =>
        [...couriers.keys()].forEach((id) => replaceCourier({ id, enabled: false })),
      );
      starts.add(async () => (await db.select().from(webhooks)).forEach(replaceCourier));
    });
    return starts.settled();
  }

  return { handlers, start };
}
