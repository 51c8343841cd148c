// Gives a chat one piece of work, once, and reads how it has ended.
import type { TaskWork } from '@/db/schema';
import { ownContext } from '../../../platform/actions';
import type { Run } from '../parts';
import { failed, type Outcome, STOPPED, watch } from './outcome';

export async function inChat(run: Run, sessionId: string, work: TaskWork): Promise<Outcome> {
  const { task, chats, events } = run;
  const messageId = `task-turn-${task.turn}`;
  let progress = await chats.progressOf(sessionId, messageId);
  const isUnsent = ({ message, session }: typeof progress): boolean =>
    !message || (message.status === 'queued' && session.activity === 'idle');

  // Also a server that was killed between storing and sending leaves it so. The chat takes the id only once.
  if (!progress.message || (isUnsent(progress) && !progress.session.activityMessage)) {
    const audit = ownContext(events, 'sessions.prompt', task.ownerId);
    await chats.prompt(sessionId, { text: work.text, mode: 'followUp', messageId }, audit);
    progress = await chats.progressOf(sessionId, messageId);
  }

  const { session, last } = progress;
  const hint = 'Look at its session, then follow up or retry.';
  if (last?.turn.status === 'done') return { state: 'finished', reply: last.reply };
  if (last?.turn.status === 'failed') return failed('agent', `The agent failed: ${last.turn.error}`, hint);
  if (last && session.activityMessage) return failed('agent', session.activityMessage, hint, true);
  if (last || session.status !== 'running' || !progress.message) return STOPPED;
  if (isUnsent(progress) && session.activityMessage)
    return failed('agent', `The agent did not take the prompt: ${session.activityMessage}`, hint);
  return watch(run, session, work);
}
