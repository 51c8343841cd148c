// Gets messages to a chat's agent. They are stored first, so none is lost. Call all of this in the session's turn.
import { randomUUID } from 'node:crypto';
import { eq } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import { sessions } from '@/db/schema';
import { isUsedUp, PAUSED } from '@/lib/budget';
import type { Message } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { notFound } from '../../platform/access';
import { explain } from '../../platform/errors';
import { storable } from '../../platform/events';
import type { ChatPlan, Prompt } from '../../platform/host-client';
import { apart } from '../../platform/isolation/scope';
import { requireQuotaFor } from '../quotas';
import { NEW_RUN } from '../sessions';
import type { Place } from '../workspaces';
import type { Parts } from './parts';
import { budgetOf, type Found, spentBy } from './store';

/** Above any order that the host gives. */
const QUEUE_ORDER = 1e14;

export interface Ready extends Found {
  place: Place;
  /** Undefined while its workspace is not ready. */
  plan: ChatPlan | undefined;
  /** Call it with the action's own change: an ended chat goes on when it is written to. */
  reopen(tx: Transaction): Promise<unknown>;
}

export function queuedMessage(
  sessionId: string,
  { text, attachments, messageId }: Pick<Message, 'text' | 'attachments' | 'messageId'>,
  behind?: Message,
): Message {
  return {
    ...{ id: randomUUID(), sessionId, turnId: null, parentId: null, revision: 0, role: 'user' },
    ...{ status: 'queued', text: storable(text), messageId, createdAt: new Date().toISOString() },
    ...(attachments?.length && { attachments }),
    order: Math.max(QUEUE_ORDER + Date.now(), (behind?.order ?? 0) + 1),
  };
}

export async function requireBudget({ db }: Parts, { session, chat }: Found): Promise<void> {
  await requireQuotaFor(db, session, ['spendUsd']);
  if (isUsedUp(budgetOf(chat), await spentBy(db, chat.sessionId)))
    throw new DroverError('limit_reached', PAUSED, 'Raise or remove its budget.');
}

export function requireIdle({ chat }: Found): void {
  if (chat.busy)
    throw new DroverError('conflict', 'The agent is in a turn.', 'Wait for its end, or stop it.');
}

/** Finds every reason why the agent cannot run, before anything is stored. */
export function getReady(parts: Parts, found: Found): Promise<Ready> {
  return apart(() => getReadyAsOwner(parts, found));
}

async function getReadyAsOwner({ workspaces, planner }: Parts, found: Found): Promise<Ready> {
  const { id, workspaceId, status, run, archivedAt, pending } = found.session;
  const place = await workspaces.byId(workspaceId);
  if (!place) throw notFound('workspace', workspaceId);
  if (archivedAt) throw new DroverError('session_not_running', 'This chat is archived.', 'Restore it first.');
  if (place.archivedAt || workspaces.closing.has(place.id))
    throw new DroverError('session_not_running', "This chat's workspace is archived.", 'Restore that first.');
  const hasEnded = status !== 'running';
  if (hasEnded && place.status !== 'ready')
    throw new DroverError(
      'agent_not_ready',
      "This chat's workspace is not ready.",
      "See the workspace's log.",
    );

  const reopened = hasEnded ? { ...NEW_RUN, run: run + 1, activity: 'idle' as const } : undefined;
  const session = { ...found.session, ...reopened };
  return {
    ...{ session, chat: found.chat, place },
    plan: pending ? undefined : await planner.plan({ ...found, session }, place),
    async reopen(tx) {
      if (!reopened) return;
      await requireQuotaFor(tx, session, ['sessions']);
      await tx.update(sessions).set(reopened).where(eq(sessions.id, id));
    },
  };
}

export function promptsFor(
  { kits }: Parts,
  { session }: Found,
  list: Message[],
  mode: Prompt['mode'] = 'followUp',
): Promise<Prompt[]> {
  return Promise.all(
    list.map(async (message) => ({
      message,
      mode,
      text: await kits.expand(session.projectId, message.text),
    })),
  );
}

/** With no prompts it only starts the agent, which then says what it can do. */
export async function deliver(
  parts: Parts,
  { session, chat, place, plan }: Ready,
  prompts: Prompt[],
): Promise<void> {
  const { host, mirror, changes } = parts;
  if (!plan) return;
  if (prompts.length > 0 && !chat.busy) await changes.beforeTurn(place, session.id);
  try {
    await host.request('tendChat', { plan, prompts });
  } catch (error) {
    await mirror.check(session.id, explain(error).message).catch(explain);
    throw error;
  }
  await mirror.sync(session.id);
}

/** Gives the host the chat's settings as they are now. */
export async function wake(parts: Parts, id: string): Promise<void> {
  await deliver(parts, await getReady(parts, await parts.mirror.sync(id)), []);
}
