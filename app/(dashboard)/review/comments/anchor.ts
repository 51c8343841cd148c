// Where a comment belongs, also after the file has changed.
import type { Comment } from '@/lib/contracts/review';
import { type Line, sideOf } from '../diff/lines';

export type Anchor = Pick<Comment, 'path' | 'side' | 'line' | 'quote'>;

/** Less than the server keeps. */
const QUOTE_CHARS = 200;

/** Without its indentation, which changes whenever code is wrapped in a block. */
function quoteOf(text: string): string {
  return text.trim().slice(0, QUOTE_CHARS).toWellFormed().trimEnd();
}

export function anchorAt(path: string, line: Line): Anchor {
  const side = sideOf(line);
  return { path, side, line: line[side] ?? 1, quote: quoteOf(line.text) };
}

/** The nearest line that still reads the same. With no text to go by, only the number counts. */
export function locate(anchor: Anchor, lines: Line[]): Line | undefined {
  const quote = quoteOf(anchor.quote);
  if (!quote) return lines.find((line) => line[anchor.side] === anchor.line);
  const distance = (line: Line | undefined): number =>
    Math.abs((line?.[anchor.side] ?? Infinity) - anchor.line);
  let nearest: Line | undefined;
  for (const line of lines) {
    if (distance(line) < distance(nearest) && quoteOf(line.text) === quote) nearest = line;
  }
  return nearest;
}
