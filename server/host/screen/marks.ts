// Bounds runs of combining marks, which xterm would pile into one cell without end.
import { SCREEN_LIMITS } from './limits';
import { unicode11 } from './xterm-internals';

const FIRST_MARK = 0x300;
const MAY_HOLD_MARKS = /[\u0300-\uffff]/;

const isMark = (codePoint: number): boolean => codePoint >= FIRST_MARK && unicode11.wcwidth(codePoint) === 0;

export const startsWithMark = (text: string): boolean => isMark(text.codePointAt(0) ?? 0);

export class MarkLimiter {
  private run = 0;

  /** Takes the next, non-empty piece of a stream, and returns it without the marks past the limit. */
  limit(text: string): string {
    if (!MAY_HOLD_MARKS.test(text)) {
      this.run = 0;
      return text;
    }
    let kept = '';
    let from = 0;
    for (let at = 0; at < text.length;) {
      const codePoint = text.codePointAt(at)!;
      const next = at + (codePoint > 0xffff ? 2 : 1);
      if (!isMark(codePoint)) this.run = 0;
      else if (++this.run > SCREEN_LIMITS.combiningMarks) {
        kept += text.slice(from, at);
        from = next;
      }
      at = next;
    }
    return kept + text.slice(from);
  }
}
