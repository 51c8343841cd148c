// What keys send: the arrows, any key with Ctrl or Alt, and an edit made by a soft keyboard.

export interface Modifiers {
  ctrl: boolean;
  alt: boolean;
}

const ARROWS = { up: 'A', down: 'B', right: 'C', left: 'D' };
export type Arrow = keyof typeof ARROWS;

const ESC = '\x1b';
const DEL = '\x7f';
const CURSOR_KEY = /^\x1b[[O]([A-DHF])$/;
/** What xterm sends for Ctrl and a key that is not a letter or one of `@[\]^_`. */
// prettier-ignore
const CONTROL_OF: Record<string, string> = {
  ' ': '\x00', '2': '\x00', '3': ESC, '4': '\x1c', '5': '\x1d', '6': '\x1e', '7': '\x1f', '8': DEL,
  '/': '\x1f', '-': '\x1f', '?': DEL, [DEL]: '\b',
};

export function arrowKey(arrow: Arrow, applicationMode: boolean): string {
  return ESC + (applicationMode ? 'O' : '[') + ARROWS[arrow];
}

function withCtrl(key: string): string {
  return /^[@-_a-z]$/.test(key) ? String.fromCharCode(key.charCodeAt(0) & 0x1f) : (CONTROL_OF[key] ?? key);
}

/** Modifies the first key of `data`. Undefined for what is no key, such as a mouse report or a paste. */
export function withModifiers(data: string, { ctrl, alt }: Modifiers): string | undefined {
  const cursorKey = CURSOR_KEY.exec(data)?.[1];
  if (cursorKey) return `${ESC}[1;${1 + (alt ? 2 : 0) + (ctrl ? 4 : 0)}${cursorKey}`;
  const [first] = data;
  if (first === undefined || (first === ESC && data.length > 1)) return undefined;
  return (alt ? ESC : '') + (ctrl ? withCtrl(first) : first) + data.slice(first.length);
}

/**
 * The keys that turn a line's `before` into `after`: backspaces, then text. The first `settled` characters are
 * no longer at the cursor, so they are neither erased nor typed again.
 */
export function keysForEdit(before: string, after: string, settled = 0): string {
  const [old, next] = [[...before], [...after]];
  // The keyboard went back over settled text, which is the person pressing Backspace.
  if (next.length < settled) return DEL.repeat(Math.max(0, old.length - next.length));
  let same = settled;
  while (same < old.length && old[same] === next[same]) same++;
  return DEL.repeat(Math.max(0, old.length - same)) + next.slice(same).join('').replaceAll('\n', '\r');
}

/** What was put into `before` to make `after`, wherever the caret was. */
export function insertedText(before: string, after: string): string {
  const [old, next] = [[...before], [...after]];
  let start = 0;
  while (start < old.length && old[start] === next[start]) start++;
  return next.slice(start, start + Math.max(0, next.length - old.length)).join('');
}
