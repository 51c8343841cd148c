// Typing into a session, and giving it a prompt.
import { and, eq, isNotNull } from 'drizzle-orm';
import { type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import type { PromptRequest } from '../../platform/host-client';
import type { ChatRunner } from './chat-runner';
import { requireNoLoop } from './loops';
import type { Starter } from './starter';
import { about, findSession, requireTerminal, selectSessions, wasPrompted } from './store';

/** Long enough for an agent that has only just been resumed. */
const AGENT_READY_MS = 60_000;

/** An agent's question may be a request for permission. */
export const mayAnswer = (actor: Actor): boolean =>
  actor.kind !== 'session' && (!actor.keyId || actor.permissions.includes('approvals:write'));

/** Prompts that session, or else the workspace's newest running agent. Gives the session's id. */
export type PromptAgent = (
  actor: Actor,
  to: { workspaceId: string; sessionId?: string },
  text: string,
) => Promise<string>;

export function createInput(
  platform: Platform,
  starter: Starter,
  chats: ChatRunner,
): { handlers: Handlers<`sessions.${'input' | 'prompt'}`>; promptAgent: PromptAgent } {
  const { db, host, events } = platform;

  async function prompt(actor: Actor, row: SessionRow, request: PromptRequest): Promise<void> {
    try {
      if (row.revision === 0) await starter.started(row.id, request.timeoutMs);
      await host.request('prompt', { sessionId: row.id, ...request });
    } catch (error) {
      const details = about(row, { reason: explain(error).message });
      await events.commit((_, record) => record({ type: 'session.prompt_failed', actor, ...details }));
      throw error;
    }
  }

  return {
    handlers: {
      async 'sessions.input'({ id, text, keys }, context) {
        const row = requireTerminal(await findSession(db, context.actor, id));
        if (row.pending) await starter.started(id, 0);
        const input = { sessionId: id, text, mayAnswer: mayAnswer(context.actor) };
        await (keys.length > 0 ? host.request('type', { ...input, keys }) : host.request('input', input));
        // The length only: it may be a password.
        await context.record(about(row, { length: text.length + keys.length }));
        return { ok: true };
      },

      async 'sessions.prompt'(
        { id, text, mode, timeoutSeconds, messageId, answer, attachments, wait },
        context,
      ) {
        const row = await findSession(db, context.actor, id);
        await requireNoLoop(platform, context.actor, row, 'prompt');
        if (answer && row.agent && !mayAnswer(context.actor))
          throw new DroverError(
            'forbidden',
            "A session's token cannot answer an agent's question.",
            'Leave `answer` out.',
          );
        if (row.kind === 'chat') {
          const message = await chats.prompt(id, { text, mode, messageId, attachments }, context);
          if (!message || !wait) return { ok: true, message };
          const until = AbortSignal.any([
            context.signal,
            AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000)),
          ]);
          return { ok: true, ...(await chats.answerTo(message, until)) };
        }
        if (wait || attachments.length > 0)
          throw new DroverError(
            'invalid_input',
            'Only a chat takes `wait` and `attachments`.',
            "In a terminal, put a file's path in the text.",
          );
        const isRepeat = async (): Promise<boolean> =>
          messageId !== undefined && wasPrompted(db, id, messageId);
        if (!(await isRepeat()))
          await prompt(context.actor, row, {
            text,
            mode,
            messageId,
            answer,
            timeoutMs: timeoutSeconds * 1000,
          });
        if (await isRepeat()) context.nothingChanged();
        else await context.record(about(row, { length: text.length, messageId }));
        return { ok: true };
      },
    },

    async promptAgent(actor, { workspaceId, sessionId }, text) {
      const which = sessionId
        ? eq(sessions.id, sessionId)
        : and(isNotNull(sessions.agent), eq(sessions.status, 'running'));
      const [row] = await selectSessions(db, actor, and(eq(sessions.workspaceId, workspaceId), which), 1);
      if (!row)
        throw new DroverError(
          'session_not_running',
          'No agent is running in this workspace.',
          'Resume or start one first.',
        );
      if (row.kind === 'chat') await chats.prompt(row.id, { text, mode: 'steer' });
      else await prompt(actor, row, { text, mode: 'steer', timeoutMs: AGENT_READY_MS });
      return row.id;
    },
  };
}
