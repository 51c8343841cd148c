// Reads chats, turns and messages from the database, and shapes them for the API.
import { and, desc, eq, getTableColumns, ne, type SQL, sql } from 'drizzle-orm';
import { type Database, onlyRow, type Transaction } from '@/db/connection';
import {
  type ChatRow,
  chats,
  type MessageRow,
  messages,
  type SessionRow,
  sessions,
  type TurnRow,
  turns,
} from '@/db/schema';
import type { Budget } from '@/lib/contracts/chats';
import type { Message, Turn, Usage } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { type Actor, notFound } from '../../platform/access';
import { findSession } from '../sessions';
import { wordsOf } from './words';

type Reader = Database | Transaction;

export interface Found {
  session: SessionRow;
  chat: ChatRow;
}

const { words: _, ...columns } = getTableColumns(messages);
export const messageColumns = columns;

/** For a query that joins `turns` to `messages`. A message outside any turn is on every branch. */
export const ON_PATH = sql<boolean>`coalesce(${turns.onPath}, true)`;

export async function chatById(db: Reader, id: string): Promise<Found> {
  const [found] = await db
    .select({ session: sessions, chat: chats })
    .from(chats)
    .innerJoin(sessions, eq(sessions.id, chats.sessionId))
    .where(eq(chats.sessionId, id));
  if (!found) throw notFound('session', id);
  return found;
}

export async function requireChat(db: Database, actor: Actor, id: string): Promise<SessionRow> {
  const session = await findSession(db, actor, id);
  if (session.kind === 'chat') return session;
  throw new DroverError('conflict', 'This session is a terminal, not a chat.', 'Read its screen or its log.');
}

export async function selectMessages(db: Reader, sessionId: string, where?: SQL): Promise<Message[]> {
  const rows = await db
    .select(messageColumns)
    .from(messages)
    .where(and(eq(messages.sessionId, sessionId), where))
    .orderBy(messages.order);
  return rows.map(presentMessage);
}

export function queuedIn(db: Reader, sessionId: string): Promise<Message[]> {
  return selectMessages(db, sessionId, eq(messages.status, 'queued'));
}

/** Stores those that are new, or newer than what is there. */
export async function saveMessages(tx: Transaction, list: Message[]): Promise<void> {
  const changing = ['turnId', 'parentId', 'order', 'revision', 'status', 'text', 'details', 'words'] as const;
  const given = (key: string): SQL =>
    sql`excluded.${sql.identifier(key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`))}`;
  const set = Object.fromEntries(changing.map((key) => [key, given(key)]));
  const rows = list.map(({ tool, plan, approval, notice, attachments, createdAt, ...message }) => ({
    ...message,
    details: { tool, plan, approval, notice, attachments },
    words: sql`array_to_tsvector(string_to_array(${wordsOf(searchable({ ...message, tool })).join(' ')}, ' '))`,
    createdAt: new Date(createdAt),
  }));
  for (let at = 0; at < rows.length; at += 500)
    await tx
      .insert(messages)
      .values(rows.slice(at, at + 500))
      .onConflictDoUpdate({
        target: messages.id,
        set,
        setWhere: sql`${messages.revision} < excluded.revision`,
      });
}

/** An approval repeats its tool call. */
export function searchable({ role, text, tool }: Pick<Message, 'role' | 'text' | 'tool'>): string {
  return role === 'approval' ? '' : tool ? `${tool.title}\n${text}` : text;
}

export function presentMessage({ details, position: _, messageId, ...row }: MessageRow): Message {
  return { ...row, ...details, ...(messageId && { messageId }), createdAt: row.createdAt.toISOString() };
}

export function presentTurn(row: TurnRow): Turn {
  const { id, parentId, onPath, title, status, error, model, context, changes, durationMs } = row;
  const usage =
    row.inputTokens === null
      ? null
      : {
          inputTokens: row.inputTokens,
          outputTokens: row.outputTokens ?? 0,
          cacheReadTokens: row.cacheReadTokens ?? 0,
          cacheWriteTokens: row.cacheWriteTokens ?? 0,
          costUsd: row.costUsd,
        };
  return {
    ...{ id, parentId, onPath, title, status, error, model, usage, context, changes, durationMs },
    startedAt: row.startedAt.toISOString(),
  };
}

export const budgetOf = (chat: ChatRow): Budget => ({ usd: chat.budgetUsd, tokens: chat.budgetTokens });

export async function spentBy(db: Reader, id: string): Promise<Usage & { turnsWithoutCost: number }> {
  const total = (field: Exclude<keyof Usage, 'costUsd'>): SQL<number> =>
    sql`coalesce(sum(${turns[field]}), 0)`.mapWith(Number);
  const hasRun = sql`not ${turns.copied} and (${turns.inputTokens} is not null or ${turns.status} = 'done')`;
  return onlyRow(
    await db
      .select({
        inputTokens: total('inputTokens'),
        outputTokens: total('outputTokens'),
        cacheReadTokens: total('cacheReadTokens'),
        cacheWriteTokens: total('cacheWriteTokens'),
        costUsd: sql<number | null>`sum(${turns.costUsd})`,
        turnsWithoutCost: sql`count(*) filter (where ${turns.costUsd} is null and ${hasRun})`.mapWith(Number),
      })
      .from(turns)
      .where(eq(turns.sessionId, id)),
  );
}

export async function lastEndedTurn(db: Reader, id: string): Promise<TurnRow | undefined> {
  const [turn] = await db
    .select()
    .from(turns)
    .where(and(eq(turns.sessionId, id), turns.onPath, ne(turns.status, 'running')))
    .orderBy(desc(turns.position))
    .limit(1);
  return turn;
}

export async function findTurn(db: Reader, sessionId: string, id: string): Promise<TurnRow> {
  const [turn] = await db
    .select()
    .from(turns)
    .where(and(eq(turns.sessionId, sessionId), eq(turns.id, id)));
  if (!turn) throw notFound('turn', id);
  return turn;
}

/** The ids of a turn and of all before it, as a subquery. */
export function pathTo(turnId: string | null): SQL {
  return sql`(with recursive path as (
    select id, parent_id from turns where id = ${turnId}
    union all select turns.id, turns.parent_id from turns join path on turns.id = path.parent_id
  ) select id from path)`;
}
