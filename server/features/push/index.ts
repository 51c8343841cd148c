// Web Push: each device's subscription, and getting a message to all of a user's devices.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, getTableColumns, gt, or, type SQL } from 'drizzle-orm';
import { logins, type PushRow, pushSubscriptions as table } from '@/db/schema';
import type { PushMessage } from '@/lib/contracts/inbox';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { isLoopbackHost, plainAddress } from '../../platform/network/addresses';
import { loginIdOf } from '../users';
import { type Outcome, post, requestFor, type Sender, senderFrom } from './service';

/** Together they outlast a laptop's short spell without a network. */
const PAUSES_MS = [2000, 10_000, 60_000, 300_000, 900_000];
const MAX_PAUSE_MS = 3600_000;

export interface Push {
  handlers: AreaHandlers<'push'>;
  /** Resolves once every device's service has it, or has failed for good. `isWanted` is asked before a retry. */
  send(userId: string, message: PushMessage, isWanted: () => Promise<boolean>): Promise<void>;
}

const testMessage = (): PushMessage => ({
  ...{ id: randomUUID(), tag: 'test', url: '/inbox' },
  ...{ title: 'Drover', body: 'Notifications work on this device.' },
});

function requireEndpoint(endpoint: string, { permissions }: Actor): void {
  const url = URL.parse(endpoint);
  // Whoever can start a shell can reach this machine's own services anyway.
  const isOwn = url?.protocol === 'http:' && isLoopbackHost(plainAddress(url.hostname));
  if (
    url &&
    !url.username &&
    !url.password &&
    (url.protocol === 'https:' || (isOwn && permissions.includes('sessions:write')))
  )
    return;
  throw new DroverError(
    'invalid_input',
    'The endpoint is not an https URL.',
    "Send the browser's subscription as it is.",
  );
}

export function createPush({ db, config, deriveKey, stopping }: Platform): Push {
  const sender = (): Sender => senderFrom(deriveKey, config.pushContact);

  const subscriptions = (where: SQL): Promise<PushRow[]> =>
    db
      .select(getTableColumns(table))
      .from(table)
      .innerJoin(logins, eq(logins.id, table.loginId))
      .where(and(where, gt(logins.expiresAt, new Date())));

  async function tryOnce(subscription: PushRow, message: PushMessage): Promise<Outcome> {
    const outcome = await post(subscription.endpoint, requestFor(sender(), subscription, message));
    const problem = outcome.kind === 'sent' ? null : outcome.problem;
    const same = eq(table.endpoint, subscription.endpoint);
    if (outcome.kind === 'gone') await db.delete(table).where(same);
    else if (problem !== subscription.problem) await db.update(table).set({ problem }).where(same);
    return outcome;
  }

  async function deliver(
    loginId: string,
    message: PushMessage,
    isWanted: () => Promise<boolean>,
  ): Promise<void> {
    for (const pauseMs of [...PAUSES_MS, undefined]) {
      // Read each time, since the device may have been revoked meanwhile.
      const [subscription] = await subscriptions(eq(table.loginId, loginId));
      const outcome = subscription && (await tryOnce(subscription, message));
      if (outcome?.kind !== 'later' || pauseMs === undefined) return;
      await sleep(Math.min(outcome.afterMs ?? pauseMs, MAX_PAUSE_MS), undefined, { ref: false });
      if (stopping.aborted || !(await isWanted())) return;
    }
  }

  const handlers: Push['handlers'] = {
    'push.key': () => ({ publicKey: sender().publicKey }),

    async 'push.subscribe'({ endpoint, keys }, context) {
      const loginId = loginIdOf(context.actor);
      requireEndpoint(endpoint, context.actor);
      try {
        requestFor(sender(), { endpoint, keys }, testMessage());
      } catch {
        throw new DroverError(
          'invalid_input',
          "The subscription's keys are not valid.",
          'Subscribe again in the browser.',
        );
      }
      await context.commit(async (tx, record) => {
        // A browser keeps its subscription when it logs in anew.
        const earlier = or(eq(table.loginId, loginId), eq(table.endpoint, endpoint));
        const replaced = await tx.delete(table).where(earlier).returning();
        const same = replaced.find((one) => one.loginId === loginId && one.endpoint === endpoint);
        await tx
          .insert(table)
          .values({ loginId, endpoint, keys, problem: same?.problem })
          .onConflictDoNothing();
        if (same) context.nothingChanged();
        else record({ data: { service: new URL(endpoint).host } });
      });
      return { ok: true };
    },

    'push.unsubscribe': (_, context) =>
      context.commit(async (tx, record) => {
        const removed = await tx
          .delete(table)
          .where(eq(table.loginId, loginIdOf(context.actor)))
          .returning();
        if (removed.length > 0) record({});
        else context.nothingChanged();
        return { ok: true };
      }),

    async 'push.test'(_, { actor }) {
      const [subscription] = await subscriptions(eq(table.loginId, loginIdOf(actor)));
      if (!subscription)
        throw new DroverError('conflict', 'This device gets no push.', 'Switch notifications on first.');
      const outcome = await tryOnce(subscription, testMessage());
      if (outcome.kind === 'sent') return { ok: true };
      const hints = {
        gone: 'Switch notifications on again.',
        refused:
          "Switch notifications off and on. If it names the token, check the server's clock and --push-contact.",
        later: 'Check that the server can reach the internet, and try again.',
      };
      throw new DroverError('push_failed', outcome.problem, hints[outcome.kind]);
    },
  };

  return {
    handlers,
    async send(userId, message, isWanted) {
      const all = await subscriptions(eq(logins.userId, userId));
      await Promise.all(all.map(({ loginId }) => deliver(loginId, message, isWanted)));
    },
  };
}
