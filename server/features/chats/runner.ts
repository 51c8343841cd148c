// A chat's part in the life of its session.
import { and, desc, eq, sql } from 'drizzle-orm';
import { chats, messages, sessions, turns } from '@/db/schema';
import { SYSTEM } from '../../platform/access';
import { about, type ChatRunner } from '../sessions';
import { deliver, getReady, promptsFor, queuedMessage } from './delivery';
import type { Parts } from './parts';
import { createPrompting } from './prompt';
import { ON_PATH, queuedIn, saveMessages } from './store';

const LAST_MESSAGES = 4;
const LAST_CHARS = 4000;

export function createRunner(parts: Parts): ChatRunner {
  const { db, host, events, mirror, planner, followers } = parts;
  return {
    ...createPrompting(parts),
    lendProviders: planner.lendProviders,

    async create(tx, { id: sessionId, prompt: text }, thinking) {
      // A host from before chats refuses this, and nothing is stored.
      await host.request('describeChat', { sessionId });
      await tx.insert(chats).values({ sessionId, thinking });
      if (text) await saveMessages(tx, [queuedMessage(sessionId, { text })]);
    },

    async start(id) {
      const found = await mirror.sync(id);
      const prompts = await promptsFor(parts, found, await queuedIn(db, id));
      await deliver(parts, await getReady(parts, found), prompts);
    },

    async end(id) {
      await host.request('stopChat', { sessionId: id, everything: true });
      const { session } = await mirror.check(id);
      if (session.status !== 'running') return;
      await events.commit(async (tx, record) => {
        const ended = { status: 'exited', exitCode: 0, activityMessage: null, endedAt: new Date() } as const;
        await tx.update(sessions).set(ended).where(eq(sessions.id, id));
        record({ type: 'session.exited', actor: SYSTEM, ...about(session, { exitCode: 0, killed: true }) });
      });
      followers.tell(id, { type: 'chat' });
    },

    async lastLines(ids, count) {
      const last = db
        .select({
          order: messages.order,
          text: sql<string>`right(coalesce(${messages.details}->'tool'->>'title', ${messages.text}), ${LAST_CHARS})`.as(
            'text',
          ),
        })
        .from(messages)
        .leftJoin(turns, eq(turns.id, messages.turnId))
        .where(
          and(
            eq(messages.sessionId, chats.sessionId),
            ON_PATH,
            sql`${messages.role} not in ('thinking', 'approval')`,
            sql`${messages.details}->>'notice' is distinct from 'compaction'`,
          ),
        )
        .orderBy(desc(messages.order))
        .limit(LAST_MESSAGES)
        .as('last');
      const rows = await db
        .select({ id: chats.sessionId, text: last.text })
        .from(chats)
        .crossJoinLateral(last)
        .where(sql`${chats.sessionId} in ${['', ...ids]}`)
        .orderBy(last.order);
      const linesOf = (texts: { text: string }[]): string[] =>
        texts.flatMap(({ text }) => text.split(/\r?\n/).filter((line) => line.trim())).slice(-count);
      return new Map([...Map.groupBy(rows, ({ id }) => id)].map(([id, texts]) => [id, linesOf(texts)]));
    },
  };
}
