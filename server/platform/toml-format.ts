// Writes TOML as a person would. smol-toml's writer has no inline tables.

export type TomlTable = Record<string, unknown>;

/** A table whose line would be longer gets a header of its own. */
const INLINE_CHARS = 100;

export function isTomlTable(value: unknown): value is TomlTable {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function entriesOf(table: TomlTable): [string, unknown][] {
  return Object.entries(table).filter(([, value]) => value !== undefined);
}

function formatString(text: string): string {
  const readsBetterRaw = /["\\]/.test(text) && !/['\x00-\x1f\x7f]/.test(text);
  return readsBetterRaw ? `'${text}'` : JSON.stringify(text).replaceAll('\x7f', '\\u007f');
}

function formatKey(path: string[]): string {
  return path.map((key) => (/^[\w-]+$/.test(key) ? key : formatString(key))).join('.');
}

/** Always one line. */
export function formatValue(value: unknown): string {
  if (typeof value === 'string') return formatString(value);
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (!isTomlTable(value)) return String(value);
  const pairs = entriesOf(value).map(([key, item]) => formatPair([key], item));
  return pairs.length ? `{ ${pairs.join(', ')} }` : '{}';
}

export function formatPair(path: string[], value: unknown): string {
  return `${formatKey(path)} = ${formatValue(value)}`;
}

export function needsHeader(key: string, value: unknown): value is TomlTable {
  return isTomlTable(value) && formatPair([key], value).length > INLINE_CHARS;
}

/** The lines of a table under its header, and then those of its long sub-tables. */
export function formatSection(path: string[], table: TomlTable): string[] {
  const [pairs, sections]: [string[], string[]] = [[], []];
  for (const [key, value] of entriesOf(table)) {
    if (needsHeader(key, value)) sections.push('', ...formatSection([...path, key], value));
    else pairs.push(formatPair([key], value));
  }
  return [`[${formatKey(path)}]`, ...pairs, ...sections];
}
