// A chat's finished messages as plain text, for scripts. A cursor is a message's order and a place in its text.
import { and, asc, desc, eq, gte, inArray, isNull, lt, max, ne, sql } from 'drizzle-orm';
import { messages, turns } from '@/db/schema';
import type { Parts } from './parts';
import { ON_PATH } from './store';

/** More than any message has characters. */
const SPAN = 10_000_000;
const BATCH = 20;

export interface ChatText {
  /** Without a cursor, the end. Each piece has the cursor after it. */
  read(
    id: string,
    cursor: number | undefined,
    maxChars: number,
  ): Promise<{ lines: { text: string; end: number }[]; end: number; hasMore: boolean; skipped: boolean }>;
  /** The cursor after the last prompt that the agent has taken. */
  afterLastPrompt(id: string): Promise<number>;
}

export function createChatText({ db, host, mirror }: Parts): ChatText {
  /** The messages from there on are not finished, or come after one that is not. */
  async function firstUnfinished(id: string): Promise<number> {
    const { chat } = await mirror.sync(id);
    const live = (await host.request('describeChat', { sessionId: id }).catch(() => null)) ?? [];
    await mirror.sync(id);
    const told = live.filter(({ role, parentId }) => role !== 'plan' && !parentId);
    return Math.min(chat.lastOrder + 1, ...told.map(({ order }) => order));
  }

  async function batch(id: string, from: number, to: number, latest: boolean): Promise<[number, string][]> {
    const title = sql<string | null>`${messages.details}->'tool'->>'title'`;
    const text = sql<string>`case when ${messages.role} = 'tool' then '' else ${messages.text} end`;
    const rows = await db
      .select({ order: messages.order, role: messages.role, title, text })
      .from(messages)
      .leftJoin(turns, eq(turns.id, messages.turnId))
      .where(
        and(
          ...[eq(messages.sessionId, id), gte(messages.order, from), lt(messages.order, to)],
          ...[
            inArray(messages.role, ['user', 'assistant', 'tool', 'notice']),
            isNull(messages.parentId),
            ON_PATH,
          ],
        ),
      )
      .orderBy((latest ? desc : asc)(messages.order))
      .limit(BATCH);
    return rows.map(({ order, role, title, text }) => {
      const whole = title === null ? `[${role}]\n${text.trim()}\n\n` : `[${role}] ${title}\n\n`;
      // Of the same length, since a cursor counts in it.
      return [order, whole.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, ' ')];
    });
  }

  async function startOfEnd(id: string, to: number, room: number): Promise<number> {
    for (let rows; (rows = await batch(id, 0, to, true)).length > 0;)
      for (const [order, text] of rows) {
        if (text.length > room) return order * SPAN + text.length - room;
        [to, room] = [order, room - text.length];
      }
    return 0;
  }

  return {
    async read(id, cursor, maxChars) {
      const to = await firstUnfinished(id);
      let end = cursor ?? (await startOfEnd(id, to, maxChars));
      const skipped = cursor === undefined && end > 0;
      const lines: { text: string; end: number }[] = [];
      let room = maxChars;
      for (let rows; (rows = await batch(id, Math.floor(end / SPAN), to, false)).length > 0;)
        for (const [order, whole] of rows) {
          end = Math.max(end, order * SPAN);
          for (const line of whole.slice(end % SPAN).match(/[^\n]*\n/g) ?? []) {
            const text = line.length > room ? line.slice(0, room).replace(/[\ud800-\udbff]$/, '') : line;
            if (text) lines.push({ text: text.toWellFormed(), end: (end += text.length) });
            if (text !== line) return { lines, end, hasMore: true, skipped };
            room -= text.length;
          }
          end = (order + 1) * SPAN;
        }
      return { lines, end, hasMore: false, skipped };
    },

    async afterLastPrompt(id) {
      await mirror.sync(id);
      const [last] = await db
        .select({ order: max(messages.order) })
        .from(messages)
        .where(and(eq(messages.sessionId, id), eq(messages.role, 'user'), ne(messages.status, 'queued')));
      return ((last?.order ?? 0) + 1) * SPAN;
    },
  };
}
