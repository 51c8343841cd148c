// Finds the command or mention that is being typed, and completes it.

export interface Typed {
  sign: '/' | '@';
  query: string;
  /** The whole word, sign included, which may go on after the caret. */
  from: number;
  to: number;
}

/** A command only starts a message. A mention starts a word, which leaves mail addresses alone. */
export function typedAt(text: string, caret: number): Typed | undefined {
  let [from, to] = [caret, caret];
  while (/\S/.test(text[from - 1] ?? '')) from--;
  while (/\S/.test(text[to] ?? '')) to++;
  const sign = from < caret ? text[from] : undefined;
  if (sign !== '@' && (sign !== '/' || from > 0)) return undefined;
  return { sign, query: text.slice(from + 1, caret), from, to };
}

export function complete(
  text: string,
  { sign, from, to }: Typed,
  name: string,
): { text: string; caret: number } {
  const head = `${text.slice(0, from)}${sign}${/[\s"]/.test(name) ? JSON.stringify(name) : name} `;
  return { text: head + text.slice(to).replace(/^ /, ''), caret: head.length };
}

/** What follows /compact. Undefined for any other message. */
export function compactionIn(text: string): string | undefined {
  return /^\/compact(\s|$)/.test(text) ? text.slice('/compact'.length).trim() : undefined;
}
