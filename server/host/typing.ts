// Types text and named keys into a program, at a pace that lets it tell the keys apart.
import { setTimeout as sleep } from 'node:timers/promises';
import { DroverError } from '@/lib/errors';
import { encodeKey } from '@/lib/keys';
import type { Typing } from './protocol';

/** Many programs take all that one read gives them for a single key, or for a paste. */
const KEY_PAUSE_MS = 10;
/** Node's readline waits half a second to see whether an Escape begins a sequence. */
const ESCAPE_PAUSE_MS = 550;

export interface Keyboard {
  applicationCursor(): boolean;
  write(text: string): void;
}

export async function type(keyboard: Keyboard, { text, keys }: Typing): Promise<void> {
  let last = text;
  if (text) keyboard.write(text);
  for (const key of keys) {
    if (last) await sleep(last === '\x1b' ? ESCAPE_PAUSE_MS : KEY_PAUSE_MS);
    keyboard.write((last = encodeKey(key, keyboard.applicationCursor()) ?? ''));
  }
}

export function mustNotAnswer(question: string | null | undefined): DroverError {
  return new DroverError(
    'forbidden',
    `The agent is waiting for a person's answer${question ? ` (${question})` : ''}, which a session's token cannot give.`,
    'The user has been told. Wait until the session is idle, or end it.',
  );
}
