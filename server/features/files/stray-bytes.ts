// UTF-8 with a few bytes that are not, as in a log. Each of those stands in the text as it does in a file's name.
import { isUtf8 } from 'node:buffer';
import { LIMITS } from '@/lib/limits';
import { nameFromBytes, nameToBytes } from '../../platform/file-names';

const STAND_IN = /([\uf780-\uf7ff])/;
/** The functions for names go byte by byte, so they get only what is around a stray one. */
const PIECE_BYTES = 64;

/** In a code page, most bytes above ASCII are stray, and few make a UTF-8 character by chance. */
export function weighAsUtf8(bytes: Buffer): 'likely' | 'possible' | 'no' {
  const text = bytes.toString();
  let [whole, stray] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0xfffd || (code >= 0xf780 && code <= 0xf7ff)) stray++;
    else if (code > 0x7f) whole++;
    if (stray > LIMITS.strayBytes) return 'no';
  }
  return whole > stray ? 'likely' : 'possible';
}

export function decodeWithStrays(bytes: Buffer): string {
  if (bytes.length <= PIECE_BYTES) return nameFromBytes(bytes);
  const text = isUtf8(bytes) && bytes.toString();
  if (text && !STAND_IN.test(text)) return text;
  const half = bytes.length >> 1;
  // A character has at most three bytes that continue it.
  const cut = [half, half + 1, half + 2].find((at) => bytes.readUInt8(at) >> 6 !== 0b10) ?? half + 3;
  return decodeWithStrays(bytes.subarray(0, cut)) + decodeWithStrays(bytes.subarray(cut));
}

export function encodeWithStrays(text: string): Buffer {
  return Buffer.concat(text.split(STAND_IN).map(nameToBytes));
}
