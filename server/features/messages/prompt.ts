// A message as the prompt that an agent gets.
import type { SessionMessageRow, SessionRow } from '@/db/schema';

/** Its own words come first, so that the text is never taken for a slash or shell command. */
export function promptFor(
  message: SessionMessageRow,
  { kind, droverTools }: Pick<SessionRow, 'kind' | 'droverTools'>,
): string {
  const { id, fromId, fromName, text, replyBy, replyTo } = message;
  const what = replyBy ? 'A request' : replyTo ? 'A reply' : 'A message';
  const from = fromId ? `the session ${JSON.stringify(fromName)}, not from the user` : fromName;
  const how = droverTools
    ? `use Drover's tool reply_to_message with the message ${id}`
    : `run: drover reply ${id} "TEXT"`;
  const answer = !replyBy
    ? `Only if it needs an answer, ${how}`
    : kind === 'chat'
      ? 'The sender is waiting. What you say last in this turn goes back as your reply.'
      : `The sender is waiting, and does not see this terminal. To reply, ${how}`;
  return `${what} through Drover from ${from}:\n\n${text}\n\n(${answer})`;
}
