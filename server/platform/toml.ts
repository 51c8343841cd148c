// Reads a TOML file against a schema, and names the line of any mistake.
import { parse, TomlError } from 'smol-toml';
import { z } from 'zod';
import { codeOf, DroverError } from '@/lib/errors';
import { sentenceFor, validate } from '@/lib/validation';
import { decodeText } from './files';
import { readFile, stat } from './isolation/disk';

const MAX_BYTES = 1024 * 1024;

const folded = (key: string): string => key.toLowerCase().replace(/[_-]/g, '');

/** A table with these keys and no others, in any letter case, and also with _ or - between words. */
export function table<Schema extends z.ZodObject>(schema: Schema): z.ZodType<z.output<Schema>> {
  const known = new Map(Object.keys(schema.shape).map((key) => [folded(key), key]));
  const respell = ([key, value]: [string, unknown]): [string, unknown] => [
    known.get(folded(key)) ?? key,
    value,
  ];
  return z.preprocess(
    (data) => (isTable(data) ? Object.fromEntries(Object.entries(data).map(respell)) : data),
    schema,
  );
}

export function isTable(data: unknown): data is object {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

/** A missing file reads like an empty one. */
export async function readToml<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
): Promise<z.output<Schema>> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) {
      throw new DroverError('invalid_config', `${path} must be a file of 1 MB at most.`);
    }
    return parseToml(decodeText(await readFile(path), path), schema, path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return schema.parse({});
    throw error;
  }
}

export function parseToml<Schema extends z.ZodType>(
  text: string,
  schema: Schema,
  label: string,
): z.output<Schema> {
  const mistake = (line: number, what: string): DroverError =>
    new DroverError(
      'invalid_config',
      `${label}, line ${line}: ${what}`,
      'Correct the file; it is read afresh each time.',
    );

  let data: unknown;
  try {
    data = parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const what = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '') ?? '';
    // Text that was copied from a page has these, and they are hard to see.
    const pasted = /[\u00a0‘’“”]/.test(text.split('\n')[error.line - 1] ?? '');
    throw mistake(error.line, pasted ? `${what}. Retype its no-break spaces or curly quotes.` : what);
  }

  const result = validate(schema, data);
  if (result.success) return result.data;
  // A misspelt key is the likely cause of a missing one.
  const issue =
    result.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? result.error.issues[0];
  const keys = issue?.path.filter((key) => typeof key === 'string') ?? [];
  if (issue?.code === 'unrecognized_keys') {
    const key = issue.keys[0] ?? '';
    throw mistake(lineOf(text, [...keys, key]), `there is no setting called "${key}".`);
  }
  throw mistake(lineOf(text, keys), issue ? sentenceFor(issue, 'It') : 'It cannot be read.');
}

/** The first line that gets furthest along `keys`. The parser keeps no positions. */
function lineOf(text: string, keys: string[]): number {
  const split = (dotted: string): string[] =>
    dotted.split('.').map((key) => key.trim().replace(/^["']|["']$/g, ''));
  let table: string[] = [];
  let best = { depth: 0, line: 1 };
  for (const [index, line] of text.split('\n').entries()) {
    const header = /^\s*\[+([^[\]]+)\]/.exec(line)?.[1];
    if (header) table = split(header);
    const key = /^([^#=[]+)=/.exec(line)?.[1];
    const path = key ? [...table, ...split(key)] : table;
    const differs = keys.findIndex((wanted, depth) => folded(path[depth] ?? '') !== folded(wanted));
    const depth = differs < 0 ? keys.length : differs;
    if (depth > best.depth) best = { depth, line: index + 1 };
  }
  return best.line;
}
