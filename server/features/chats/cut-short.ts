// The records that a host would have written about a chat, had it lived.
import { randomUUID } from 'node:crypto';
import { and, eq } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { messages, turns } from '@/db/schema';
import type { Message } from '@/lib/contracts/messages';
import type { ChatFact, ChatRecord } from '../../platform/host-client';
import { type Found, presentTurn, selectMessages } from './store';

export async function cutShort(
  db: Database,
  { session, chat }: Found,
  reason: string,
): Promise<ChatRecord[]> {
  const [turn] = await db
    .select()
    .from(turns)
    .where(and(eq(turns.sessionId, session.id), eq(turns.status, 'running')));
  const ended = (await selectMessages(db, session.id, eq(messages.status, 'running'))).map(
    (message): Message => ({ ...message, status: 'cancelled', revision: message.revision + 1 }),
  );
  const wasAtWork = session.activity !== 'idle';
  const notice: Message = {
    ...{ id: randomUUID(), sessionId: session.id, turnId: turn?.id ?? null, parentId: null },
    ...{ order: chat.lastOrder + 1, revision: 1, role: 'notice', notice: 'error', status: 'done' },
    ...{ text: reason, createdAt: new Date().toISOString() },
  };
  const facts: ChatFact[] = [...ended, ...(wasAtWork ? [notice] : [])].map((message) => ({
    type: 'message',
    message,
  }));
  if (turn)
    facts.push({
      type: 'turn',
      turn: { ...presentTurn(turn), anchor: turn.anchor, status: 'failed', error: reason },
    });
  const message = wasAtWork ? reason : session.activityMessage;
  facts.push({
    type: 'state',
    state: { pid: null, busy: false, activity: 'idle', message, approvalId: null, finished: false },
  });
  return facts.map((fact) => ({ ...fact, atMs: Date.now() }));
}
