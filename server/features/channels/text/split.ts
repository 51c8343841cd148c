// Cuts a long text into messages that a service takes.
import type { Span } from '@/lib/channels';
import { joined, textOf } from './spans';

/** The most that a service's marks add to a span with a style. */
const MARK_CHARS = 6;
/** Telegram ignores the styles past the hundredth. */
export const STYLED_SPANS = 90;

const graphemes = new Intl.Segmenter();

export function slice(spans: Span[], from: number, to: number): Span[] {
  let at = 0;
  return spans.flatMap((span) => {
    const text = span.text.slice(Math.max(0, from - at), Math.max(0, to - at));
    at += span.text.length;
    return text ? { ...span, text } : [];
  });
}

/** How much of the text fits in one message. */
function roomFor(spans: Span[], chars: number): number {
  let [taken, left, styled] = [0, chars, 0];
  for (const { text, style } of spans) {
    if (style && (++styled > STYLED_SPANS || (left -= MARK_CHARS) <= 0)) break;
    taken += Math.min(text.length, left);
    if ((left -= text.length) <= 0) break;
  }
  return taken;
}

/** After a paragraph, a line or a word, if that leaves half a message. Never inside a character. */
function cutAt(text: string, most: number): number {
  if (text.length <= most) return text.length;
  for (const gap of ['\n\n', '\n', ' ']) {
    const at = text.lastIndexOf(gap, most - gap.length);
    if (at >= most / 2) return at + gap.length;
  }
  const start = graphemes.segment(text.slice(0, most + 2)).containing(most)?.index;
  // One character with endless accents has to be cut somewhere.
  return start || most - Number(/[\udc00-\udfff]/.test(text.charAt(most)));
}

/** Leaves out a part that is only white space, which services refuse. */
export function split(spans: Span[], chars: number): Span[][] {
  const parts: Span[][] = [];
  for (let rest = joined(spans); rest.length > 0;) {
    const end = cutAt(textOf(rest), roomFor(rest, chars));
    parts.push(slice(rest, 0, end));
    rest = slice(rest, end, Infinity);
  }
  return parts.filter((part) => textOf(part).trim());
}
