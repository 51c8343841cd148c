// Writes services and named ports into drover.toml, and touches only the keys that change.
import { isDeepStrictEqual } from 'node:util';
import { parse } from 'smol-toml';
import type { ServiceSettings } from '@/lib/contracts/service-definition';
import { detectEncoding, type TextEncoding } from '@/lib/encoding';
import { DroverError } from '@/lib/errors';
import { decodeText } from '../../platform/files';
import { removeKey, setKey } from '../../platform/toml-edit';
import { entriesOf, isTomlTable, type TomlTable } from '../../platform/toml-format';

interface Change {
  /** As the file spells it. */
  path: string[];
  /** None, to remove the key. */
  value: unknown;
}

/** Each change reads the whole text anew. This allows about 300 of them in a file of 40 KB. */
const MAX_CHARS_READ = 20_000_000;

/** `bytes` is valid TOML, or empty. `before` is what it says, and `after` what it must say. */
export function withSettings(bytes: Uint8Array, before: ServiceSettings, after: ServiceSettings): Uint8Array {
  try {
    const data = dataIn(bytes);
    const services = spelling(data, [], 'services');
    const ports = spelling(data, [], 'ports');
    const inFile = isTomlTable(data[services]) ? data[services] : {};
    if (!isDeepStrictEqual(Object.keys(inFile).sort(), Object.keys(before.services).sort()))
      throw cannotEdit('its services are not the ones that were read');

    const changes = changesIn(inFile, [services], before.services, after.services);
    if (!isDeepStrictEqual(before.ports, after.ports))
      changes.unshift({ path: [ports], value: after.ports.length ? after.ports : undefined });
    if (!changes.length) return bytes;
    if (changes.length * (bytes.length + JSON.stringify(changes).length) > MAX_CHARS_READ)
      throw cannotEdit('these are too many changes at once for a file of its size');

    const encoding = detectEncoding(bytes);
    let text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
    for (const { path, value } of changes) {
      const isService = path.length === 2;
      text = value === undefined ? removeKey(text, path) : setKey(text, path, value, isService);
    }
    const result = encode(text, encoding);

    // A table with no services left in it may or may not remain.
    const [got, wanted] = [dataIn(result), changes.reduce(applied, data)].map((all) =>
      plain({ [services]: {}, ...all }),
    );
    if (!isDeepStrictEqual(got, wanted)) throw cannotEdit('the result would not say what you asked for');
    return result;
  } catch (error) {
    if (error instanceof DroverError && error.code === 'conflict') throw error;
    throw cannotEdit('the result would not be valid TOML');
  }
}

function cannotEdit(why: string): DroverError {
  return new DroverError(
    'conflict',
    `drover.toml cannot be changed safely: ${why}.`,
    'Nothing was written. Edit the file by hand.',
  );
}

const dataIn = (bytes: Uint8Array): TomlTable => parse(decodeText(bytes, 'drover.toml'));

function encode(text: string, encoding: TextEncoding): Uint8Array {
  if (encoding === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf-16le' ? bytes : bytes.swap16();
}

const fold = (key: string): string => key.toLowerCase().replace(/[-_]/g, '');
const own = (table: TomlTable, key: string): unknown => (Object.hasOwn(table, key) ? table[key] : undefined);

/** How `table` spells a setting. The names of services and variables are the user's, and have one spelling. */
function spelling(table: TomlTable, path: string[], key: string): string {
  if (path.length === 1 || fold(path[2] ?? '') === 'env') return key;
  const [found = key, other] = Object.keys(table).filter((one) => fold(one) === fold(key));
  if (other) throw cannotEdit(`it has both "${found}" and "${other}"`);
  return found;
}

/** Removals come last, since a table of dotted keys is gone once its last key is. */
function changesIn(inFile: TomlTable, path: string[], before: TomlTable, after: TomlTable): Change[] {
  const keys = new Set([...entriesOf(after), ...entriesOf(before)].map(([key]) => key));
  return [...keys].flatMap((key): Change[] => {
    const [old, value] = [own(before, key), own(after, key)];
    if (isDeepStrictEqual(plain(old), plain(value))) return [];
    const spelt = spelling(inFile, path, key);
    const inner = own(inFile, spelt);
    return isTomlTable(inner) && isTomlTable(old) && isTomlTable(value) && entriesOf(value).length
      ? changesIn(inner, [...path, spelt], old, value)
      : [{ path: [...path, spelt], value }];
  });
}

function applied(table: TomlTable, { path: [key = '', ...path], value }: Change): TomlTable {
  const inner = own(table, key);
  return { ...table, [key]: path.length ? applied(isTomlTable(inner) ? inner : {}, { path, value }) : value };
}

/** Without undefined keys and prototypes, which would make equal tables differ. */
function plain(value: unknown): unknown {
  return isTomlTable(value)
    ? Object.fromEntries(entriesOf(value).map(([key, item]) => [key, plain(item)]))
    : value;
}
