// The Markdown that is too much for the parser.
import { LIMITS } from '@/lib/limits';

const DEPTH = LIMITS.previewDepth;
/** The parser's time grows with the square of the depth, and then its stack overflows. */
const TOO_DEEP = new RegExp(
  `^(?:[ \\t]*(?:>|[-+*] |\\d+[.)] )){${DEPTH + 1}}|[^\\s*_[][*_[]{${2 * DEPTH + 1}}`,
  'm',
);

export function excessOf(text: string): 'long' | 'deeply nested' | false {
  return text.length > LIMITS.previewChars ? 'long' : TOO_DEEP.test(text) && 'deeply nested';
}
