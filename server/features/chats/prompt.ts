// A user's message to a chat, and the wait for its answer.
import { once } from 'node:events';
import { and, eq, isNull } from 'drizzle-orm';
import { messages, sessions } from '@/db/schema';
import type { Message } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { about, type ChatRunner, nameFrom, wasPrompted } from '../sessions';
import { inspect } from './attachments';
import { deliver, getReady, promptsFor, queuedMessage, requireBudget } from './delivery';
import type { Parts } from './parts';
import { chatById, findTurn, presentTurn, queuedIn, saveMessages, selectMessages } from './store';

export function createPrompting(parts: Parts): Pick<ChatRunner, 'prompt' | 'answerTo' | 'progressOf'> {
  const { db, agents, mirror, followers, changes, inTurn } = parts;

  /** The first request may have died between storing and sending, and the host takes a message only once. */
  async function repeat(id: string, messageId: string): Promise<Message | undefined> {
    const [message] = await selectMessages(db, id, eq(messages.messageId, messageId));
    const found = await chatById(db, id);
    if (message?.status === 'queued' && found.session.status === 'running')
      await deliver(parts, await getReady(parts, found), await promptsFor(parts, found, [message]));
    return message;
  }

  const prompt: ChatRunner['prompt'] = (id, { text, mode, messageId, attachments: paths = [] }, audit) =>
    inTurn(id, async () => {
      const found = await mirror.sync(id);
      if (messageId && (await wasPrompted(db, id, messageId))) {
        audit?.nothingChanged();
        return repeat(id, messageId);
      }
      await requireBudget(parts, found);
      const ready = await getReady(parts, found);
      const queued = await queuedIn(db, id);
      if (queued.length >= LIMITS.queuedMessages) {
        const problem = `${LIMITS.queuedMessages} messages are queued, which is the limit.`;
        throw new DroverError('limit_reached', problem, 'Wait for the agent, or take some back.');
      }
      const attachments =
        paths.length === 0
          ? []
          : await parts.workspaces.asOwnerOf(ready.place.id, () =>
              Promise.all(paths.map((path) => inspect(parts.dirOf(id), path))),
            );
      const message = queuedMessage(id, { text, attachments, messageId }, queued.at(-1));
      // What an abort has held back comes after the new message, which is likely a correction.
      const prompts = [
        ...(await promptsFor(parts, found, [message], mode)),
        ...(await promptsFor(parts, found, found.chat.busy ? [] : queued)),
      ];

      const { session, chat } = ready;
      const isUnnamed =
        !chat.lastTurnId && session.name === (await agents.definition(session.agent ?? '')).name;
      const name = (isUnnamed && nameFrom(message.text)) || session.name;
      const save = async (tx: Parameters<typeof saveMessages>[0]): Promise<void> => {
        await ready.reopen(tx);
        await saveMessages(tx, [message]);
        if (name !== session.name) await tx.update(sessions).set({ name }).where(eq(sessions.id, id));
      };
      if (!audit) await parts.events.commit(save);
      else
        await audit.commit(async (tx, record) => {
          await save(tx);
          record(about({ ...session, name }, { length: text.length, messageId }));
        });
      followers.tell(id, { type: 'message', message });
      await deliver(parts, ready, prompts);
      return (await selectMessages(db, id, eq(messages.id, message.id)))[0];
    });

  async function replyOf(sessionId: string, turnId: string): Promise<string | undefined> {
    const said = and(eq(messages.turnId, turnId), eq(messages.role, 'assistant'), isNull(messages.parentId));
    return (await selectMessages(db, sessionId, said)).at(-1)?.text;
  }

  const progressOf: ChatRunner['progressOf'] = (id, messageId) =>
    inTurn(id, async () => {
      await mirror.sync(id);
      // The message first: if it has been taken up by then, the chat is busy with it or past it.
      const [message] = await selectMessages(db, id, eq(messages.messageId, messageId));
      const { session, chat } = await chatById(db, id);
      if (!message?.turnId || !chat.lastTurnId || chat.busy) return { session, message };
      const turn = presentTurn(await findTurn(db, id, chat.lastTurnId));
      if (turn.status === 'running') return { session, message };
      return { session, message, last: { turn, reply: (await replyOf(id, turn.id)) ?? '' } };
    });

  const answerTo: ChatRunner['answerTo'] = async ({ id, sessionId }, until) => {
    const over = until.aborted ? Promise.resolve() : once(until, 'abort');
    let woken = Promise.withResolvers<void>();
    const unfollow = followers.add(sessionId, ({ type }) => {
      if (type !== 'delta' && type !== 'message') woken.resolve();
    });
    try {
      for (; ; await Promise.race([woken.promise, over])) {
        woken = Promise.withResolvers();
        const { session, chat } = await mirror.sync(sessionId);
        const [message] = await selectMessages(db, sessionId, eq(messages.id, id));
        const turnId = message?.turnId;
        const isComing = turnId
          ? (await findTurn(db, sessionId, turnId)).status === 'running'
          : message !== undefined && (chat.busy || session.activity !== 'idle');
        if (isComing && !until.aborted) continue;
        if (!turnId) return { message };

        await Promise.race([changes.settled(sessionId), over]);
        const reply = await replyOf(sessionId, turnId);
        return { message, reply, turn: presentTurn(await findTurn(db, sessionId, turnId)) };
      }
    } finally {
      unfollow();
    }
  };

  return { prompt, answerTo, progressOf };
}
