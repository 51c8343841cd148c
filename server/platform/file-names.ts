// File names are bytes, and need not be UTF-8. Each stray byte travels as a private-use character, so that
// every name survives JSON, URLs and Postgres, and comes back exactly.
import { isUtf8 } from 'node:buffer';

const STAND_IN_BASE = 0xf700;
const STAND_IN = /[\uf780-\uf7ff]/;

export function nameFromBytes(bytes: Buffer): string {
  const text = bytes.toString();
  if (isUtf8(bytes) && !STAND_IN.test(text)) return text;

  let name = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    const character = length ? bytes.toString('utf8', at, at + length) : undefined;
    // A real character from that range is spelt out as its bytes, or it could not be told from a stand-in.
    const isPlain = length && character && !STAND_IN.test(character);
    name += isPlain ? character : String.fromCharCode(STAND_IN_BASE + bytes.readUInt8(at));
    at += isPlain ? length : 1;
  }
  return name;
}

export function nameToBytes(name: string): Buffer {
  if (!STAND_IN.test(name)) return Buffer.from(name);
  return Buffer.concat(
    [...name].map((character) =>
      STAND_IN.test(character) ? Buffer.of(character.charCodeAt(0) - STAND_IN_BASE) : Buffer.from(character),
    ),
  );
}

/** The path to give to node:fs, for a name from nameFromBytes below an ordinary folder. */
export function pathOnDisk(dir: string, name: string): Buffer {
  return Buffer.concat([Buffer.from(`${dir}/`), nameToBytes(name)]);
}

/** The fields of a command's `-z` output. */
export function splitNames(output: Buffer): string[] {
  return nameFromBytes(output).split('\0').slice(0, -1);
}

/** The input of a command's `-z --stdin`. */
export function joinNames(names: string[]): Buffer {
  return nameToBytes(names.map((name) => `${name}\0`).join(''));
}
