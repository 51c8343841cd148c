// Reads what a program says about itself: its status, title, notifications and progress.
import { SCREEN_LIMITS } from './limits';

/** `clear` withdraws the status: the program no longer reports one. */
type ProgramState = 'idle' | 'working' | 'blocked' | 'done' | 'error' | 'clear';

export type Signal =
  | { kind: 'status'; state: ProgramState; message: string | null }
  | { kind: 'title'; title: string }
  | { kind: 'notification'; message: string }
  | { kind: 'progress'; active: boolean }
  | { kind: 'bell' };

const STATES = new Map<string | undefined, ProgramState>([
  ['idle', 'idle'],
  ['working', 'working'],
  ['blocked', 'blocked'],
  ['done', 'done'],
  ['error', 'error'],
  ['clear', 'clear'],
]);

/** Cuts between characters. */
export function truncate(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  return text.slice(0, text.codePointAt(maxChars - 1)! > 0xffff ? maxChars - 1 : maxChars);
}

function cleanMessage(text: string): string {
  return truncate(text, SCREEN_LIMITS.messageChars)
    .replace(/[\x00-\x1f\x7f-\x9f]/g, ' ')
    .trim();
}

/** OSC 7501 carries `key=value` pairs between colons. */
export function readStatus(payload: string): Signal | undefined {
  const value = (key: string): string | undefined =>
    new RegExp(`(?:^|:) *${key}=([^:]*)`).exec(payload)?.[1]?.trim();
  const state = STATES.get(value('state'));
  // A report with an id is about one part of the program, not the whole.
  if (!state || value('id')) return undefined;
  const message = cleanMessage(Buffer.from(value('msg') ?? '', 'base64').toString());
  return { kind: 'status', state, message: message || null };
}

function notification(text: string): Signal | undefined {
  const message = cleanMessage(text);
  return message ? { kind: 'notification', message } : undefined;
}

/** OSC 9 is a notification, unless it starts with one of ConEmu's command numbers, of which 4 is progress. */
export function readOsc9(payload: string): Signal | undefined {
  const [, command, state] = /^(\d\d?)(?:;(\d*)|$)/.exec(payload) ?? [];
  if (command === '4') return { kind: 'progress', active: state === '1' || state === '3' };
  return Number(command) <= 12 ? undefined : notification(payload);
}

/** OSC 777 carries `notify;title;body`. */
export function readOsc777(payload: string): Signal | undefined {
  const [, title, body] = /^notify;([^;]*);?(.*)$/s.exec(payload) ?? [];
  return notification([title, body].filter(Boolean).join(': '));
}
