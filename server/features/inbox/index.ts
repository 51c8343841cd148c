// The inbox: the one channel for everything that needs the user.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, desc, eq, inArray, ne, type SQL } from 'drizzle-orm';
import { inboxItems } from '@/db/schema';
import type { Platform } from '../../platform';
import { type Actor, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import type { Topic } from '../../platform/cluster';
import { logFailure } from '../../platform/errors';
import { before, toPage } from '../../platform/paging';
import type { Push } from '../push';
import { createCaller, type Due, type Tell } from './caller';
import { readEvents } from './feed';
import { RULES } from './rules';

export type { Due, Tell };

const RETRY_MS = 2000;
/** Between two rounds, so that a busy queue of tasks is read in batches. */
const REST_MS = 200;

export interface Inbox {
  handlers: AreaHandlers<'inbox'>;
  /** Gives the id of a user whose inbox has changed. */
  changes: Topic<string>;
  /** Call it once the time without a server is on record, so that all of that makes one call. */
  start(): Promise<void>;
}

export function createInbox(platform: Platform, push: Push, tell: Tell): Inbox {
  const { db, events, cluster } = platform;
  const changes = cluster.topic<string>('inbox');
  const dealtWithSubjects = cluster.topic<string>('inbox subject');
  const caller = createCaller(platform, push, tell);
  let timer: NodeJS.Timeout | undefined;
  let round: Promise<void> = Promise.resolve();
  let leading = AbortSignal.abort();
  let isQueued = false;
  let restUntilMs = 0;

  /** Gives the time until it should run again. */
  async function work(): Promise<number | undefined> {
    const { changed, more } = await events.commit(readEvents);
    for (const userId of changed) changes.emit(userId);
    return more ? 0 : caller.callDue();
  }

  /** Rounds never overlap, and a burst of events leads to one more. */
  function wake(): void {
    if (isQueued || leading.aborted) return;
    isQueued = true;
    round = round.then(async () => {
      if (performance.now() < restUntilMs) await sleep(restUntilMs - performance.now());
      isQueued = false;
      clearTimeout(timer);
      const pauseMs = await work().catch((error: unknown) => (logFailure(error), RETRY_MS));
      if (pauseMs !== undefined) timer = setTimeout(wake, pauseMs).unref();
      restUntilMs = pauseMs === 0 ? 0 : performance.now() + REST_MS;
    });
  }

  function start(): Promise<void> {
    dealtWithSubjects.subscribe((subject) => caller.forget([subject]));
    events.everywhere.subscribe(({ type, sessionId, data }) => {
      if (Object.hasOwn(RULES, type)) wake();
      if (/^(session\.(input|prompted|restarted|resumed)|chat\.retried|approval\.decided)$/.test(type))
        caller.forget([`session ${sessionId}`]);
      if (/^task\.(followed_up|retried|rechecked|plan_approved)$/.test(type))
        caller.forget([`task ${String(data.taskId)}`]);
    });
    cluster.lead((signal) => ((leading = signal), wake()));
    return round;
  }

  const own = (actor: Actor, where: SQL | undefined): SQL | undefined =>
    and(eq(inboxItems.ownerId, userIdOf(actor)), where);

  function dealtWith(actor: Actor, rows: { subject: string }[]): { ok: true } {
    for (const { subject } of rows) dealtWithSubjects.emit(subject);
    if (rows.length > 0) changes.emit(userIdOf(actor));
    return { ok: true };
  }

  const handlers: Inbox['handlers'] = {
    async 'inbox.list'({ limit, cursor }, { actor }) {
      const rows = await db
        .select()
        .from(inboxItems)
        .where(own(actor, before(inboxItems.position, cursor)))
        .orderBy(desc(inboxItems.position))
        .limit(limit + 1);
      return toPage(
        rows,
        limit,
        (row) => row.position,
        (row) => ({
          ...row,
          createdAt: row.createdAt.toISOString(),
          seenAt: row.seenAt?.toISOString() ?? null,
        }),
      );
    },

    async 'inbox.markSeen'({ ids }, { actor }) {
      const these = own(actor, inArray(inboxItems.id, ids));
      const seen = await db
        .update(inboxItems)
        .set({ seenAt: new Date(), pushAt: null })
        .where(these)
        .returning();
      await db.delete(inboxItems).where(and(these, ne(inboxItems.kind, 'waiting')));
      return dealtWith(actor, seen);
    },

    'inbox.dismiss': async ({ ids }, { actor }) =>
      dealtWith(
        actor,
        await db
          .delete(inboxItems)
          .where(own(actor, inArray(inboxItems.id, ids)))
          .returning(),
      ),
  };

  return { handlers, changes, start };
}
