// Where each key stands in valid TOML. The parser keeps no positions, and an edit needs them.
import { parse } from 'smol-toml';

/** A `[header]`, or a `key = value`. */
export interface Entry {
  /** From the top of the file, as it is spelt. */
  path: string[];
  /** The header or inline table that it is in. None for a header, and at the top of the file. */
  parent?: Entry;
  start: number;
  end: number;
  /** A header has none. */
  valueStart?: number;
}

/** Spaces, line ends and comments. A byte-order mark counts as a space. */
const BLANK = /(?:\s|#[^\r\n]*)*/y;
const STRING = /"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}|"(?:[^"\\]|\\.)*"|'[^']*'/y;
const KEY = /[ \t]*("(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)[ \t]*/y;
const SCALAR = /[^\s,\]}#]+(?: \d[^\s,\]}#]*)?/y;

export function skipBlank(text: string, at: number): number {
  BLANK.lastIndex = at;
  return at + (BLANK.exec(text)?.[0].length ?? 0);
}

/** In the order of the file. What is inside an array is left out. */
export function layoutOf(text: string): Entry[] {
  const entries: Entry[] = [];
  let at = 0;

  const take = (pattern: RegExp): RegExpExecArray => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) throw new SyntaxError(`Unexpected text at position ${at}`);
    at = pattern.lastIndex;
    return match;
  };
  const keys = (): string[] => {
    const raw = take(KEY)[1] ?? '';
    const key = /^["']/.test(raw) ? String(parse(`key = ${raw}`).key) : raw;
    if (text[at] !== '.') return [key];
    at += 1;
    return [key, ...keys()];
  };
  const items = (closer: string, item: () => void): void => {
    at += 1;
    while (text[(at = skipBlank(text, at))] !== closer) {
      if (text[at] === ',') at += 1;
      else item();
    }
    at += 1;
  };
  const value = (owner: Entry | undefined, found: Entry[]): void => {
    if (text[at] === '{') items('}', () => pair(owner, found));
    else if (text[at] === '[') items(']', () => value(undefined, []));
    else take(/["']/.test(text[at] ?? '') ? STRING : SCALAR);
  };
  const pair = (parent: Entry | undefined, found: Entry[]): void => {
    const start = at;
    const path = [...(parent?.path ?? []), ...keys()];
    take(/=[ \t]*/y);
    const entry = { path, parent, start, valueStart: at, end: at };
    found.push(entry);
    value(entry, found);
    entry.end = at;
  };

  let header: Entry | undefined;
  while ((at = skipBlank(text, at)) < text.length) {
    if (text[at] !== '[') {
      pair(header, entries);
      continue;
    }
    const start = take(/\[+/y).index;
    const path = keys();
    take(/\]+/y);
    entries.push((header = { path, start, end: at }));
  }
  return entries;
}
