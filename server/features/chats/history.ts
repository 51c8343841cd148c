// Reading a chat: its messages, its turns, and what is attached.
import { and, asc, desc, eq, gt, inArray, lt, type SQL, sql } from 'drizzle-orm';
import { messages, turns } from '@/db/schema';
import type { Message } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import { notFound } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { toPage } from '../../platform/paging';
import { plainFileName } from '../sessions';
import { serve } from './attachments';
import { markdownOf, titleOf } from './markdown';
import type { Parts } from './parts';
import {
  findTurn,
  messageColumns,
  ON_PATH,
  pathTo,
  presentMessage,
  presentTurn,
  requireChat,
  selectMessages,
} from './store';

type Verb = 'messages' | 'turns' | 'stream' | 'export' | 'attachment';

export function historyHandlers({
  db,
  host,
  mirror,
  followers,
  dirOf,
  workspaces,
}: Parts): Handlers<`chats.${Verb}`> {
  async function read(id: string, where: SQL | undefined, limit: number, latest = false): Promise<Message[]> {
    const rows = await db
      .select(messageColumns)
      .from(messages)
      .leftJoin(turns, eq(turns.id, messages.turnId))
      .where(and(eq(messages.sessionId, id), where))
      .orderBy(latest ? desc(messages.order) : asc(messages.order))
      .limit(limit);
    return rows.map(presentMessage);
  }

  async function* exported(id: string, name: string): AsyncIterable<string> {
    yield titleOf(name);
    for (let after = 0; ;) {
      const page = await read(id, and(ON_PATH, gt(messages.order, after)), LIMITS.pageItems);
      yield* page.map(markdownOf);
      if (page.length < LIMITS.pageItems) return;
      after = page.at(-1)?.order ?? Infinity;
    }
  }

  return {
    async 'chats.messages'({ id, limit, cursor, latest, turnId }, { actor }) {
      await requireChat(db, actor, id);
      // In this order, a message that ends meanwhile is in one of the two. History can be read without a host.
      const live = (await host.request('describeChat', { sessionId: id }).catch(() => null)) ?? [];
      await mirror.sync(id);
      if (turnId) await findTurn(db, id, turnId);

      const from = Number(cursor ?? (latest ? Number.MAX_SAFE_INTEGER : -1));
      const branch = turnId ? sql`${messages.turnId} in ${pathTo(turnId)}` : ON_PATH;
      const stored = await read(id, and(branch, (latest ? lt : gt)(messages.order, from)), limit + 1, latest);
      const all = new Map(stored.map((message) => [message.id, message]));
      for (const message of live) {
        const applies =
          (latest ? message.order < from : message.order > from) && (!turnId || turnId === message.turnId);
        if (applies && message.revision >= (all.get(message.id)?.revision ?? 0)) all.set(message.id, message);
      }
      const sorted = [...all.values()].sort((a, b) => (latest ? b.order - a.order : a.order - b.order));
      const { items, nextCursor } = await toPage(
        sorted,
        limit,
        ({ order }) => order,
        (message) => message,
      );
      const turnIds = [...new Set(items.flatMap((message) => message.turnId ?? []))];
      const theirs = await db.select().from(turns).where(inArray(turns.id, turnIds)).orderBy(turns.position);
      return { items: latest ? items.reverse() : items, nextCursor, turns: theirs.map(presentTurn) };
    },

    async 'chats.turns'({ id, limit, cursor }, { actor }) {
      await requireChat(db, actor, id);
      await mirror.sync(id);
      const rows = await db
        .select()
        .from(turns)
        .where(and(eq(turns.sessionId, id), gt(turns.position, Number(cursor ?? 0))))
        .orderBy(turns.position)
        .limit(limit + 1);
      return toPage(rows, limit, (row) => row.position, presentTurn);
    },

    async 'chats.stream'({ id }, { actor, signal }) {
      await requireChat(db, actor, id);
      return { body: followers.stream(id, signal) };
    },

    async 'chats.export'({ id }, { actor }) {
      const { name } = await requireChat(db, actor, id);
      await mirror.sync(id);
      return { body: exported(id, name), fileName: plainFileName(`${name.replaceAll('/', ' ')}.md`) };
    },

    async 'chats.attachment'({ id, messageId, index }, { actor }) {
      const { workspaceId } = await requireChat(db, actor, id);
      // From here on, files are read as its owner.
      await workspaces.byId(workspaceId);
      const file = (await selectMessages(db, id, eq(messages.id, messageId)))[0]?.attachments?.[index];
      if (!file) throw notFound('attachment', `${index} of message ${messageId}`);
      return serve(dirOf(id), file);
    },
  };
}
