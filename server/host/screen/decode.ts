// Turns ASCII into code points with two native copies, where xterm's own decoder reads a character at a time.
import type { Decode } from './xterm-internals';

/** Shared by every terminal, since parsing is synchronous. */
const bytes = Buffer.allocUnsafeSlow(4096);
/** For less, the native calls cost more than the loop. */
const MIN_CHARS = 256;

export function withAsciiShortcut(decode: Decode): Decode {
  return (text, codePoints) => {
    const { length } = text;
    if (length < MIN_CHARS || length > bytes.length || Buffer.byteLength(text) !== length)
      return decode(text, codePoints);
    codePoints.set(bytes.subarray(0, bytes.write(text, 'latin1')));
    return length;
  };
}
