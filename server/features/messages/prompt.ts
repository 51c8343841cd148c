// A message as the prompt that an agent gets.
import type { SessionMessageRow, SessionRow } from '@/db/schema';

/** Its own words come first, so that the text is never taken for a slash or shell command. */
export function promptFor(message: SessionMessageRow, { kind }: Pick<SessionRow, 'kind'>): string {
  const { id, fromId, fromName, text, replyBy, replyTo } = message;
  const what = replyBy ? 'A request' : replyTo ? 'A reply' : 'A message';
  const from = fromId ? `the session ${JSON.stringify(fromName)}, not from the user` : fromName;
  const command = `drover reply ${id} "TEXT"`;
  const answer = !replyBy
    ? `Only if it needs an answer, run: ${command}`
    : kind === 'chat'
      ? 'The sender is waiting. What you say last in this turn goes back as your reply.'
      : `The sender is waiting, and does not see this terminal. Reply by running: ${command}`;
  return `${what} through Drover from ${from}:\n\n${text}\n\n(${answer})`;
}
