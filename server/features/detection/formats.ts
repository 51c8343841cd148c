// Reads JSON, YAML and TOML into plain data. A mistake becomes a problem that names the file and the line.
import { LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { messageOf } from '@/lib/errors';
import { parseToml } from '../../platform/toml';
import type { Tree } from './tree';

export type Table = Record<string, unknown>;

const HINT = 'Correct the file; it is read afresh each time.';
/** Parsing YAML and finding a mistake in JSON are slow, and this runs on every listing. */
const SLOW_CHARS = 100 * 1024;

const isTable = (data: unknown): data is Table =>
  typeof data === 'object' && data !== null && !Array.isArray(data);
export const tableOf = (data: unknown): Table => (isTable(data) ? data : {});
export const listOf = (data: unknown): unknown[] => (Array.isArray(data) ? data : []);
export const textsOf = (data: unknown): string[] => listOf(data).filter((item) => typeof item === 'string');

/** Every package of a monorepo asks for the top package.json. */
const parsedJson = new WeakMap<Tree, Map<string, Table | undefined>>();

export async function readJson(tree: Tree, file: string): Promise<Table | undefined> {
  const known = parsedJson.get(tree) ?? new Map<string, Table | undefined>();
  parsedJson.set(tree, known);
  if (!known.has(file)) known.set(file, await parseJson(tree, file));
  return known.get(file);
}

async function parseJson(tree: Tree, file: string): Promise<Table | undefined> {
  const text = await tree.read(file);
  if (text === undefined) return undefined;
  try {
    const data: unknown = JSON.parse(text);
    if (isTable(data)) return data;
    tree.report(`${file}, line 1: this must be a JSON object, in { and }.`, HINT);
  } catch {
    if (text.length > SLOW_CHARS) return void tree.report(`${file} is not valid JSON.`, HINT);
    const at = firstMistakeIn(text);
    const what = at < text.length ? `${JSON.stringify(text[at])} is not expected here` : 'it ends too early';
    const line = (at < text.length ? text.slice(0, at) : text.trimEnd()).split('\n').length;
    tree.report(
      `${file}, line ${line}: this is not valid JSON: ${what}.`,
      'Look for a missing or extra comma, a comment or a merge conflict. It is read afresh each time.',
    );
  }
  return undefined;
}

/** JSON.parse gives no position for some mistakes, so this finds the longest start that only lacks an end. */
function firstMistakeIn(text: string): number {
  const couldGoOn = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return true;
    } catch (error) {
      const position = / JSON at position (\d+)/.exec(messageOf(error))?.[1];
      return position ? Number(position) >= length : messageOf(error).startsWith('Unexpected end');
    }
  };
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (couldGoOn(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

export async function readYaml(tree: Tree, file: string): Promise<Table | undefined> {
  const text = await tree.read(file);
  if (text === undefined) return undefined;
  if (text.length > SLOW_CHARS)
    return void tree.report(
      `${file} is larger than ${SLOW_CHARS / 1024} KB, so it was not read.`,
      'Add its services to drover.toml.',
    );
  try {
    const lineCounter = new LineCounter();
    const options = { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: 'error' } as const;
    const document = parseDocument(text, { ...options, lineCounter });
    const [error] = document.errors;
    if (!error) return tableOf(document.toJS({ maxAliasCount: 10_000 }));
    tree.report(`${file}, line ${lineCounter.linePos(error.pos[0]).line}: ${error.message}`, HINT);
  } catch (error) {
    tree.report(`${file}: ${messageOf(error)}`, HINT);
  }
  return undefined;
}

export async function readTomlTable(tree: Tree, file: string): Promise<Table | undefined> {
  const text = await tree.read(file);
  try {
    return text === undefined ? undefined : tableOf(parseToml(text, z.unknown(), file));
  } catch (error) {
    return void tree.report(messageOf(error), HINT);
  }
}
