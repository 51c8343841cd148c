// A line cut into pieces, by its syntax and by the words that changed.
import { diffArrays } from 'diff';
import type { CSSProperties } from 'react';

export interface Stretch {
  from: number;
  to: number;
}

export interface Token extends Stretch {
  style: CSSProperties | undefined;
}

export interface Piece {
  text: string;
  style: CSSProperties | undefined;
  changed: boolean;
}

/** These two keep a comparison well inside one frame. */
const COMPARED_CHARS = 20_000;
const EDITED_WORDS = 60;
/** Lines that have less in common than this are different lines, and marks would be noise. */
const SHARED_SHARE = 0.35;

const wordsOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}_]+|\s+|./gsu) ?? [];

interface Compared {
  text: string;
  kind: 'same' | 'added' | 'removed';
  partner?: { text: string };
}

export function changedWords({ text, kind, partner }: Compared): Stretch[] {
  if (!partner || Math.max(text.length, partner.text.length) > COMPARED_CHARS) return [];
  const [before, after] = kind === 'added' ? [partner.text, text] : [text, partner.text];
  const changes = diffArrays(wordsOf(before), wordsOf(after), { maxEditLength: EDITED_WORDS }) ?? [];
  const stretches: Stretch[] = [];
  let [at, shared] = [0, 0];
  for (const { value, added, removed } of changes) {
    if (kind === 'added' ? removed : added) continue;
    const part = value.join('');
    const last = stretches.at(-1);
    if (!added && !removed) shared += part.trim().length;
    else if (last && !text.slice(last.to, at).trim()) last.to = at + part.length;
    else stretches.push({ from: at, to: at + part.length });
    at += part.length;
  }
  return shared >= SHARED_SHARE * Math.min(before.trim().length, after.trim().length) ? stretches : [];
}

/** Both lists are in order, and may reach past the end of the text. */
export function piecesOf(text: string, tokens: Token[], changes: Stretch[]): Piece[] {
  const pieces: Piece[] = [];
  let [tokenIndex, changeIndex] = [0, 0];
  for (let at = 0; at < text.length;) {
    while ((tokens[tokenIndex]?.to ?? Infinity) <= at) tokenIndex++;
    while ((changes[changeIndex]?.to ?? Infinity) <= at) changeIndex++;
    const [token, change] = [tokens[tokenIndex], changes[changeIndex]];
    const edgeOf = (next?: Stretch): number => (!next ? Infinity : next.from > at ? next.from : next.to);
    const to = Math.min(edgeOf(token), edgeOf(change), text.length);
    pieces.push({
      text: text.slice(at, to),
      style: token && token.from <= at ? token.style : undefined,
      changed: change !== undefined && change.from <= at,
    });
    at = to;
  }
  return pieces;
}
