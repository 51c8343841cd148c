// A chat's settings, and what a user does to its turns.
import { and, eq } from 'drizzle-orm';
import { chats, messages, sessions, type TurnRow } from '@/db/schema';
import { isUsedUp } from '@/lib/budget';
import type { Chat, Offers } from '@/lib/contracts/chats';
import type { Message } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { notFound, requirePermission } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { logFailure } from '../../platform/errors';
import type { Prompt } from '../../platform/host-client';
import { about } from '../sessions';
import { moveTo, requireAbility } from './branches';
import { deliver, getReady, promptsFor, queuedMessage, requireBudget, requireIdle, wake } from './delivery';
import type { Parts } from './parts';
import {
  budgetOf,
  chatById,
  findTurn,
  type Found,
  lastEndedTurn,
  queuedIn,
  requireChat,
  saveMessages,
  selectMessages,
  spentBy,
} from './store';

type Verb = 'get' | 'update' | 'abort' | 'retry' | 'unqueue' | 'compact' | 'move';

const GO_ON = 'Continue.';

export function controlHandlers(parts: Parts): Handlers<`chats.${Verb}`> {
  const { db, host, kits, mirror, followers, inTurn } = parts;

  async function withTemplates(offers: Offers, projectId: string): Promise<Offers> {
    const templates = await kits.templates(projectId);
    const others = offers.commands.filter(({ name }) => !templates.some((own) => own.name === name));
    return { ...offers, commands: [...templates, ...others] };
  }

  async function present({ session, chat }: Found): Promise<Chat> {
    const [{ turnsWithoutCost, ...usage }, last, queued, offers] = await Promise.all([
      spentBy(db, session.id),
      lastEndedTurn(db, session.id),
      db.$count(messages, and(eq(messages.sessionId, session.id), eq(messages.status, 'queued'))),
      chat.offers && withTemplates(chat.offers, session.projectId),
    ]);
    const budget = budgetOf(chat);
    const paused = isUsedUp(budget, usage);
    const isHeld = chat.busy || paused || session.pending !== null || session.archivedAt !== null;
    return {
      ...{ ...chat, offers, usage, turnsWithoutCost, budget, paused },
      awake: session.pid !== null,
      model: session.model,
      context: last?.context ?? null,
      canRetry: !isHeld && Boolean(last?.error ?? session.activityMessage ?? queued),
    };
  }

  /** Runs `task` in the session's turn, and answers with the chat as it is afterwards. */
  async function change(
    id: string,
    { actor }: Context,
    task: (found: Found) => Promise<void>,
  ): Promise<Chat> {
    await requireChat(db, actor, id);
    return inTurn(id, async () => {
      await task(await mirror.sync(id));
      followers.tell(id, { type: 'chat' });
      return present(await mirror.sync(id));
    });
  }

  /** A turn that has done nothing is run again in its own place, so that the model sees its prompt once. */
  async function remedyFor(turn: TurnRow): Promise<{ again?: Message; prompt?: Prompt; message?: Message }> {
    const own = await selectMessages(db, turn.sessionId, eq(messages.turnId, turn.id));
    const [asked, ...steered] = own.filter(({ role }) => role === 'user');
    if (!asked) return { prompt: { mode: 'compact', text: '' } };
    const hasActed = own.some(
      ({ role, status }) => role === 'tool' || (role === 'assistant' && status === 'done'),
    );
    if (hasActed || steered.length > 0) return { message: queuedMessage(turn.sessionId, { text: GO_ON }) };
    return { again: asked, message: queuedMessage(turn.sessionId, { ...asked, messageId: undefined }) };
  }

  async function retry(found: Found, context: Context): Promise<void> {
    const { id } = found.session;
    await requireBudget(parts, found);
    // A second click, or a second tab.
    if (!(await present(found)).canRetry) return context.nothingChanged();
    let ready = await getReady(parts, found);
    const [last, queued] = await Promise.all([lastEndedTurn(db, id), queuedIn(db, id)]);
    const { again, prompt, message } = last?.error ? await remedyFor(last) : {};
    if (again) await host.request('stopChat', { sessionId: id, everything: false });
    const settled = await mirror.sync(id);
    await context.commit(async (tx, record) => {
      await ready.reopen(tx);
      if (again) await moveTo(tx, settled, last?.parentId ?? null);
      if (message) await saveMessages(tx, [message]);
      record(about(found.session));
    });
    if (again) ready = await getReady(parts, await chatById(db, id));
    followers.tell(id, { type: 'reset' });
    const prompts = await promptsFor(parts, found, message ? [message, ...queued] : queued);
    await deliver(parts, ready, prompt ? [prompt, ...prompts] : prompts);
  }

  return {
    'chats.get': async ({ id }, { actor }) =>
      present(await mirror.sync((await requireChat(db, actor, id)).id)),
    'chats.retry': ({ id }, context) => change(id, context, (found) => retry(found, context)),

    'chats.update': ({ id, model, thinking, budget }, context) =>
      change(id, context, async ({ session, chat }) => {
        if (budget) requirePermission(context.actor, 'approvals:write');
        await context.commit(async (tx, record) => {
          if (model !== undefined) await tx.update(sessions).set({ model }).where(eq(sessions.id, id));
          const values = {
            sessionId: chat.sessionId,
            thinking,
            budgetUsd: budget?.usd,
            budgetTokens: budget?.tokens,
          };
          await tx.update(chats).set(values).where(eq(chats.sessionId, id));
          record(about(session, { model, thinking, budget }));
        });
        // The setting is stored whether or not the agent can start now.
        if (session.status === 'running') await wake(parts, id).catch(logFailure);
      }),

    'chats.abort': ({ id }, context) =>
      change(id, context, async ({ session, chat }) => {
        if (chat.busy) await context.record(about(session));
        else context.nothingChanged();
        await host.request('abortChat', { sessionId: id });
      }),

    async 'chats.unqueue'({ id, messageId }, context) {
      await change(id, context, async ({ session }) => {
        const [message] = await selectMessages(db, id, eq(messages.id, messageId));
        if (!message) throw notFound('message', messageId);
        if (message.status !== 'queued' || !(await host.request('unqueue', { sessionId: id, messageId })))
          throw new DroverError('conflict', 'The agent has this message already.', 'Stop its turn instead.');
        await context.commit(async (tx, record) => {
          await tx.delete(messages).where(eq(messages.id, messageId));
          record(about(session));
        });
        followers.tell(id, { type: 'reset' });
      });
      return { ok: true };
    },

    'chats.compact': ({ id, instructions = '' }, context) =>
      change(id, context, async (found) => {
        requireAbility(found, 'compact', 'sum up its conversation');
        requireIdle(found);
        await requireBudget(parts, found);
        const ready = await getReady(parts, found);
        await context.commit(async (tx, record) => {
          await ready.reopen(tx);
          record(about(found.session));
        });
        await deliver(parts, ready, [{ mode: 'compact', text: instructions }]);
      }),

    'chats.move': ({ id, turnId }, context) =>
      change(id, context, async (found) => {
        requireAbility(found, 'tree', 'go back in its conversation');
        requireIdle(found);
        if (turnId) await findTurn(db, id, turnId);
        if (turnId === found.chat.lastTurnId) return context.nothingChanged();
        // It takes up the conversation at the new place when it next wakes.
        await host.request('stopChat', { sessionId: id, everything: false });
        const settled = await mirror.sync(id);
        await context.commit(async (tx, record) => {
          await moveTo(tx, settled, turnId);
          record(about(found.session, { turnId }));
        });
        followers.tell(id, { type: 'reset' });
      }),
  };
}
