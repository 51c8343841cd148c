// Cuts text into the words that search knows. Postgres's own parser keeps `src/cart.ts` whole, and Chinese too.
import type { SearchHit } from '@/lib/contracts/chats';

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = new RegExp(String.raw`[${UNSPACED}]\p{M}*|[[\p{L}\p{N}\p{M}]--[${UNSPACED}]]+`, 'gv');
const WORD_CHARS = 48;
/** A tsvector holds 1 MB. */
const MAX_CHARS = 150_000;
const BEFORE_CHARS = 60;
const EXCERPT_CHARS = 240;

function fold(word: string): string {
  const plain = word
    .slice(0, 4 * WORD_CHARS)
    .normalize('NFKD')
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replace(/[^\p{L}\p{N}]/gu, '');
  return [...plain].slice(0, WORD_CHARS).join('');
}

/** Each once, without case and accents. They have only letters and digits, so they need no quoting. */
export function wordsOf(text: string): string[] {
  const words = new Set<string>();
  let chars = 0;
  for (const found of new Set(text.match(WORD))) {
    const word = fold(found);
    if ((chars += word.length + 1) > MAX_CHARS) break;
    if (word) words.add(word);
  }
  return [...words];
}

/** The text around the first word that starts with one of `wanted`. */
export function excerptOf(text: string, wanted: string[]): SearchHit['excerpt'] {
  const parts: SearchHit['excerpt'] = [];
  const add = (part: string, match: boolean): void =>
    void (part && parts.push({ text: part.replace(/\s+/g, ' ').toWellFormed(), match }));
  let [at, end] = [0, Infinity];
  for (const { 0: found, index } of text.matchAll(WORD)) {
    if (index >= end) break;
    const word = fold(found);
    if (!wanted.some((start) => word.startsWith(start))) continue;
    const isFirst = end === Infinity;
    if (isFirst) at = Math.max(0, index - BEFORE_CHARS);
    if (isFirst) end = at + EXCERPT_CHARS;
    add((isFirst && at > 0 ? '…' : '') + text.slice(at, index), false);
    at = Math.min(end, index + found.length);
    add(text.slice(index, at), true);
  }
  if (end === Infinity) end = EXCERPT_CHARS;
  add(text.slice(at, end) + (end < text.length ? '…' : ''), false);
  return parts;
}
