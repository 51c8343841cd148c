// What the host's records mean for the rows, and which events they are.
import { and, eq, sql } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { chats, messages, sessions, type TurnRow, turns } from '@/db/schema';
import type { Message } from '@/lib/contracts/messages';
import type { EventType } from '@/lib/event-types';
import { SYSTEM } from '../../platform/access';
import type { NewEvent } from '../../platform/events';
import type { Anchor, ChatRecord, ChatState, TurnRecord } from '../../platform/host-client';
import { personOf, recordSpend } from '../quotas';
import { about } from '../sessions';
import { chatById, type Found, saveMessages, selectMessages } from './store';

export interface Applied {
  workspaceId: string;
  turns: TurnRow[];
  /** More than its messages has changed. */
  chatChanged: boolean;
}

async function saveTurn(tx: Transaction, sessionId: string, record: TurnRecord): Promise<TurnRow> {
  const { usage, startedAt, ...rest } = record;
  const values = { ...rest, ...usage, sessionId, startedAt: new Date(startedAt) };
  return onlyRow(
    await tx.insert(turns).values(values).onConflictDoUpdate({ target: turns.id, set: values }).returning(),
  );
}

async function takeUp(
  tx: Transaction,
  { chat }: Found,
  turnId: string | null,
  anchor: Anchor,
): Promise<void> {
  // The agent's copy of a conversation has the marks of the original.
  if (chat.forking)
    await tx
      .update(turns)
      .set({
        anchor: sql`jsonb_set(${turns.anchor}, '{conversationId}', to_jsonb(${anchor.conversationId}::text))`,
      })
      .where(and(eq(turns.sessionId, chat.sessionId), turns.copied));
  if (turnId) await tx.update(turns).set({ anchor }).where(eq(turns.id, turnId));
  Object.assign(chat, { anchor, forking: false });
}

/** Gives the data of its event, if it makes one. */
function takeState(
  { session, chat }: Found,
  state: ChatState,
  at: Date,
): Record<string, unknown> | undefined {
  const { pid, busy, activity, message, approvalId, finished } = state;
  chat.busy = busy;
  if (session.status !== 'running' || session.pending) return undefined;
  const { activity: previous, activityMessage, activityAt } = session;
  const isNew = activity !== previous || message !== activityMessage || approvalId !== null;
  Object.assign(session, { pid, activity, activityMessage: message });
  session.activityAt = activity === previous ? activityAt : at;
  return isNew ? { activity, message, previous, approvalId, finished } : undefined;
}

export async function applyRecords(
  tx: Transaction,
  record: (event: NewEvent) => void,
  sessionId: string,
  { records, end }: { records: ChatRecord[]; end?: number },
): Promise<Applied> {
  await tx.select({ id: sessions.id }).from(sessions).where(eq(sessions.id, sessionId)).for('no key update');
  const found = await chatById(tx, sessionId);
  const { session, chat } = found;
  const latest = new Map<string, Message>();
  const changedTurns = new Map<string, TurnRow>();

  async function toolOf(id: string | null): Promise<string | undefined> {
    if (!id) return undefined;
    return (latest.get(id) ?? (await selectMessages(tx, sessionId, eq(messages.id, id)))[0])?.tool?.name;
  }

  for (const fact of records) {
    const createdAt = new Date(fact.atMs);
    const tell = (type: EventType, data: Record<string, unknown>, actor: NewEvent['actor'] = SYSTEM): void =>
      record({ type, actor, createdAt, ...about(session, data) });
    if (fact.type === 'message') {
      const { id: approvalId, approval, status, order } = fact.message;
      latest.set(fact.message.id, fact.message);
      chat.lastOrder = Math.max(chat.lastOrder, order);
      if (!approval) continue;
      const { kind, decision, toolMessageId } = approval;
      if (status === 'running') tell('approval.requested', { approvalId, kind });
      if (fact.decidedBy)
        tell(
          'approval.decided',
          { approvalId, kind, decision, tool: await toolOf(toolMessageId) },
          fact.decidedBy,
        );
    } else if (fact.type === 'turn') {
      const { id: turnId, status, anchor } = fact.turn;
      const turn = await saveTurn(tx, sessionId, fact.turn);
      await recordSpend(tx, personOf(session), turn);
      changedTurns.set(turnId, turn);
      Object.assign(chat, { lastTurnId: turnId, anchor });
      if (status !== 'running') tell('chat.turn_ended', { turnId, status });
    } else if (fact.type === 'state') {
      const data = takeState(found, fact.state, createdAt);
      if (data) tell('session.activity', data);
    } else if (fact.type === 'opened') await takeUp(tx, found, fact.turnId, fact.anchor);
    else if (fact.type === 'offers') chat.offers = fact.offers;
  }

  await saveMessages(tx, [...latest.values()]);
  const { offers, busy, lastTurnId, anchor, forking, lastOrder } = chat;
  await tx
    .update(chats)
    .set({ offers, busy, lastTurnId, anchor, forking, lastOrder, storedBytes: end })
    .where(eq(chats.sessionId, sessionId));
  const { pid, activity, activityMessage, activityAt, workspaceId } = session;
  if (records.some(({ type }) => type === 'state'))
    await tx
      .update(sessions)
      .set({ pid, activity, activityMessage, activityAt })
      .where(eq(sessions.id, sessionId));
  return {
    workspaceId,
    turns: [...changedTurns.values()],
    chatChanged: records.some(({ type }) => type !== 'message'),
  };
}
