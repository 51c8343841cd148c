// JSON as settings files have it: with comments and trailing commas. An error never quotes it, as it holds keys.
// The package's main entry loads its parts in a way that cannot be bundled.
import { type ParseError, parse, printParseErrorCode, visit } from 'jsonc-parser/lib/esm/main.js';
import { LIMITS } from '@/lib/limits';
import { mistake } from '../problems';

export type Fields = Record<string, unknown>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function requireShallow(text: string, label: string): void {
  let depth = 0;
  const leave = (): void => void depth--;
  const enter = (): void => {
    if (++depth <= LIMITS.mcpJsonDepth) return;
    throw mistake(
      `${label} is nested more than ${LIMITS.mcpJsonDepth} deep.`,
      'Check that it is the right file.',
    );
  };
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });
}

function parseWithComments(text: string, label: string): unknown {
  requireShallow(text, label);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return value ?? {};
  const line = text.slice(0, first.offset).split('\n').length;
  const cause = printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const hint = /^[“”‘’']/.test(text.slice(first.offset))
    ? 'Use straight double quotes.'
    : 'Check the quotes, commas and brackets there.';
  throw mistake(`${label}, line ${line}: this is not JSON (${cause}).`, hint);
}

export function readJsonc(text: string, label: string): Fields {
  let value: unknown;
  try {
    // Much the faster, and the large files have no comments.
    value = JSON.parse(text);
  } catch {
    // Web pages indent with no-break spaces.
    value = parseWithComments(text.replace(/^[ \t\u00a0]+/gm, ' '), label);
  }
  if (isFields(value)) return value;
  throw mistake(
    `${label} is not a JSON object.`,
    'It looks like {"mcpServers": {"NAME": {"command": "…"}}}.',
  );
}
