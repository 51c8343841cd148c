// The tree of a chat's turns.
import { and, desc, eq, sql } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { chats, sessions, turns } from '@/db/schema';
import type { Offers } from '@/lib/contracts/chats';
import { DroverError } from '@/lib/errors';
import type { Anchor } from '../../platform/host-client';
import { type Found, pathTo } from './store';

export function requireAbility({ chat }: Found, ability: keyof Offers['abilities'], what: string): void {
  if (!chat.offers)
    throw new DroverError(
      'agent_not_ready',
      "This chat's agent has not started yet.",
      'Send it a message first.',
    );
  if (!chat.offers.abilities[ability])
    throw new DroverError('conflict', `This chat's agent cannot ${what}.`, 'Start a new chat instead.');
}

/** Where the agent takes up the conversation to go on after this turn. */
export async function anchorAt(
  tx: Transaction,
  { chat }: Found,
  turnId: string | null,
): Promise<Anchor | null> {
  if (turnId === chat.lastTurnId || !chat.offers?.abilities.tree) return chat.anchor;
  // A turn that was cut short has no mark of its own.
  const [marked] = await tx
    .select({ anchor: turns.anchor })
    .from(turns)
    .where(and(sql`${turns.id} in ${pathTo(turnId)}`, sql`${turns.anchor}->>'mark' is not null`))
    .orderBy(desc(turns.position))
    .limit(1);
  return marked?.anchor ?? null;
}

/** The host must not have the chat in memory. */
export async function moveTo(tx: Transaction, found: Found, turnId: string | null): Promise<void> {
  const { id } = found.session;
  const anchor = await anchorAt(tx, found, turnId);
  const onPath = sql<boolean>`(${turns.id} in ${pathTo(turnId)})`;
  await tx
    .update(turns)
    .set({ onPath })
    .where(and(eq(turns.sessionId, id), sql`${turns.onPath} <> ${onPath}`));
  await tx.update(chats).set({ lastTurnId: turnId, anchor }).where(eq(chats.sessionId, id));
  // It told of a failure on the branch that has been left.
  await tx.update(sessions).set({ activityMessage: null }).where(eq(sessions.id, id));
}
