// Bytes to text and back. A file is offered as text only in an encoding that gives its exact bytes again.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { DroverError } from '@/lib/errors';
import { type Encoding, UNICODE_ENCODINGS } from '@/lib/file-types';
import { decodeWithStrays, encodeWithStrays, weighAsUtf8 } from './stray-bytes';

const BOM = '\ufeff';
const NOT_IN_TEXT = /[\0-\x06\x0e-\x19\x1c-\x1f]/;
/** Enough to tell, as it is for git. */
const SAMPLE_BYTES = 8000;

export interface Decoded {
  text: string;
  encoding: Encoding;
  bom: boolean;
  hasStrayBytes?: boolean;
}

function decode(bytes: Buffer, encoding: Encoding): string {
  return iconv.decode(bytes, encoding, { stripBOM: false });
}

function unmarked(text: string, encoding: Encoding): Decoded {
  const bom = text.startsWith(BOM);
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

function decodeExactly(bytes: Buffer, encoding: Encoding): Decoded | undefined {
  const text = decode(bytes, encoding);
  if (text.includes('\0') || !text.isWellFormed() || !iconv.encode(text, encoding).equals(bytes)) return;
  // A code page's unassigned bytes all read as this.
  if (!encoding.startsWith('utf') && text.includes('\ufffd')) return;
  return unmarked(text, encoding);
}

function decodeDamagedUtf8(bytes: Buffer, isWanted: boolean): Decoded | undefined {
  const verdict = weighAsUtf8(bytes);
  const isKnown = isWanted || bytes.toString('utf8', 0, 3) === BOM;
  if (verdict === 'no' || (verdict === 'possible' && !isKnown)) return;
  return { ...unmarked(decodeWithStrays(bytes), 'utf-8'), hasStrayBytes: true };
}

/** With no mark, UTF-16 shows in the empty halves of its Latin letters, spaces and line ends. */
function decodeUnmarkedUtf16(bytes: Buffer): Decoded | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(odd - even) < sample.length / 20) return;
  const decoded = decodeExactly(bytes, odd > even ? 'utf-16le' : 'utf-16be');
  return decoded && !NOT_IN_TEXT.test(decoded.text) ? decoded : undefined;
}

/** Undefined for a binary file. */
export function decodeFile(bytes: Buffer, label: string, wanted?: Encoding): Decoded | undefined {
  for (const encoding of UNICODE_ENCODINGS) {
    const mark = iconv.encode(BOM, encoding);
    const decoded = bytes.subarray(0, mark.length).equals(mark) && decodeExactly(bytes, encoding);
    if (decoded) return decoded;
  }
  const asWanted = wanted && decodeExactly(bytes, wanted);
  if (asWanted) return asWanted;
  if (bytes.includes(0)) return decodeUnmarkedUtf16(bytes);
  if (isUtf8(bytes)) return decodeExactly(bytes, 'utf-8');
  const isBinary = NOT_IN_TEXT.test(bytes.toString('latin1', 0, SAMPLE_BYTES));
  const damaged = (wanted ? wanted === 'utf-8' : !isBinary) && decodeDamagedUtf8(bytes, wanted !== undefined);
  if (damaged) return damaged;
  if (wanted) {
    throw new DroverError('invalid_input', `${label} is not ${wanted} text.`, 'Choose another encoding.');
  }
  if (isBinary) return;
  // The second has a character for every byte.
  return decodeExactly(bytes, 'windows-1252') ?? decodeExactly(bytes, 'iso-8859-1');
}

export function encodeFile({ text, encoding, bom, hasStrayBytes }: Decoded, label: string): Buffer {
  const isLost = (part: string): boolean =>
    part.includes('\0') ||
    !part.isWellFormed() ||
    (!encoding.startsWith('utf') && part.includes('\ufffd')) ||
    decode(iconv.encode(part, encoding), encoding) !== part;
  const marked = bom ? BOM + text : text;
  if (!isLost(text)) return hasStrayBytes ? encodeWithStrays(marked) : iconv.encode(marked, encoding);

  const character = [...new Set(text)].find(isLost) ?? '';
  const line = text.slice(0, text.indexOf(character)).split(/\r\n|\r|\n/).length;
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  throw new DroverError(
    'invalid_input',
    `${label}, line ${line}: ${encoding} text cannot hold ${character.toWellFormed()} (${code}).`,
    encoding.startsWith('utf') ? 'Remove it.' : 'Remove it, or save the file as UTF-8.',
  );
}
