// How text and keys reach a session: as a prompt, by typing, or one after the other.
import type { SessionRow } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { Typing } from '../../platform/host-client';

export interface Input {
  text?: string | null;
  enter: boolean;
  keys: string[];
}

/** `isAnswer` is for an agent that shows a question, which no prompt would get past. */
export function stepsFor(
  { kind, agent }: Pick<SessionRow, 'kind' | 'agent'>,
  { text, enter, keys }: Input,
  isAnswer: boolean,
): { prompt?: string; typing?: Typing } {
  const hasText = typeof text === 'string' && (text !== '' || enter);
  if (!hasText && keys.length === 0)
    throw new DroverError('invalid_input', 'There is nothing to send.', 'Give text or keys.');
  if (kind === 'chat' && (keys.length > 0 || !enter || !text?.trim()))
    throw new DroverError(
      'invalid_input',
      'A chat has no keyboard, and takes only whole messages.',
      'Send it text, which steers a turn that is under way.',
    );
  if (agent && text && enter && (kind === 'chat' || !isAnswer))
    return { prompt: text, typing: keys.length > 0 ? { text: '', keys } : undefined };
  // A terminal takes a return and a line feed for two presses of Enter.
  const typed = text?.replace(/\r?\n/g, '\r') ?? '';
  return { typing: { text: typed, keys: hasText && enter ? ['enter', ...keys] : keys } };
}
