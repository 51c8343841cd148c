// Messages between sessions: each session's inbox, delivery into an agent's prompt, and requests with replies.
import { and, asc, eq, inArray, lt, or } from 'drizzle-orm';
import { sessionMessages } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { Bells } from '../../platform/bells';
import { deadline } from '../../platform/deadline';
import { before, toPage } from '../../platform/paging';
import { repeat } from '../../platform/repeat';
import { createTurns } from '../../platform/turns';
import type { Queue } from '../driving';
import { about, type ChatRunner, findSession } from '../sessions';
import { settleRequests } from './requests';
import { sendingHandlers } from './sending';
import { findMessage, presentMessage, selectMessages, unreadBy } from './store';

export { afterMessage } from './posting';

const DAY_MS = 24 * 3600_000;

export interface Messages {
  handlers: AreaHandlers<'messages'>;
  /** Once the database has what the host has said. */
  start(): void;
}

export function createMessages(
  platform: Platform,
  { queue, chats }: { queue: Queue; chats: ChatRunner },
): Messages {
  const { db, events, stopping } = platform;
  const [bells, inTurn] = [new Bells(), createTurns()];
  events.everywhere.subscribe(({ type, sessionId, data }) => {
    if (type.startsWith('message.'))
      for (const key of [sessionId, data.messageId, data.replyTo]) bells.ring(String(key));
  });
  const settleAll = settleRequests(platform, { chats, queue, inTurn });

  const handlers: Messages['handlers'] = {
    ...sendingHandlers(platform, { queue, bells, inTurn }),
    'messages.get': async ({ id }, { actor }) => presentMessage(await findMessage(db, actor, id)),

    async 'messages.list'({ projectId, sessionId, unread, limit, cursor }, { actor }) {
      const { fromId, toId, position } = sessionMessages;
      const where = and(
        projectId ? eq(sessionMessages.projectId, projectId) : undefined,
        sessionId ? or(eq(toId, sessionId), unread ? undefined : eq(fromId, sessionId)) : undefined,
        unread ? eq(sessionMessages.unread, true) : undefined,
        before(position, cursor),
      );
      return toPage(
        await selectMessages(db, actor, where, limit + 1),
        limit,
        (row) => row.position,
        presentMessage,
      );
    },

    async 'messages.receive'({ sessionId, limit: count, waitSeconds }, context) {
      const { actor } = context;
      const own = actor.kind === 'session' ? actor.id : null;
      const id = sessionId ?? own;
      if (!id)
        throw new DroverError(
          'invalid_input',
          'Only a session has an inbox of messages.',
          'Name the session.',
        );
      if (own && id !== own)
        throw new DroverError(
          'forbidden',
          'A session receives only its own messages.',
          'List the messages instead.',
        );
      const session = await findSession(db, actor, id);

      using limit = deadline(context.signal, waitSeconds);
      using bell = bells.listen(id, limit.signal);
      const { position } = sessionMessages;
      const oldest = db
        .select({ id: sessionMessages.id })
        .from(sessionMessages)
        .where(unreadBy(id))
        .orderBy(asc(position))
        .limit(count);
      for (; ; await bell.rung()) {
        limit.requireCaller();
        const rows = await context.commit(async (tx, record) => {
          const taken = await tx
            .update(sessionMessages)
            .set({ unread: false })
            .where(and(inArray(sessionMessages.id, oldest), unreadBy(id)))
            .returning();
          if (taken.length > 0) record(about(session, { count: taken.length }));
          return taken;
        });
        if (rows.length === 0 && !limit.signal.aborted) continue;
        context.nothingChanged();
        const hasMore = (await db.$count(sessionMessages, unreadBy(id))) > 0;
        return { items: rows.sort((a, b) => a.position - b.position).map(presentMessage), hasMore };
      }
    },

    async 'messages.release'({ id }, context) {
      await context.record(about(await findSession(db, context.actor, id)));
      return { ok: true };
    },
  };

  return {
    handlers,
    start() {
      settleAll();
      repeat(DAY_MS, stopping, () => {
        const old = lt(sessionMessages.createdAt, new Date(Date.now() - LIMITS.messagesKeptDays * DAY_MS));
        return db.delete(sessionMessages).where(and(old, eq(sessionMessages.unread, false)));
      });
    },
  };
}
