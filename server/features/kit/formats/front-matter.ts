// The YAML between two lines of dashes at the top of a skill or a template.
import { parseDocument } from 'yaml';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { mistake } from '../problems';

const OPENING = /^\s*---[ \t]*\n/;
const CLOSING = /^---[ \t]*(\n|$)/m;
const KNOWN_KEY = /^(name|description|argument-hint)(?=[ \t]*:)/gim;
/** Without quotes, and with any lines that continue it. */
const BARE_DESCRIPTION = /^(description:[ \t]+)([^\s"'|>].*(?:\n[ \t]+\S.*)*)/m;
const BRACKETED_HINT = /^(argument-hint:)[ \t]*(\[.*)/m;
const QUOTE_IT = 'Put a value that has a colon, a # or a bracket in it between double quotes.';

export interface Document {
  /** Undefined if there is no front matter. */
  fields: Record<string, unknown> | undefined;
  body: string;
  /** The whole text as agents expect it: the dashes on the first line, the known keys in lower case, and valid YAML. */
  tidy: string;
}

/** `description: Use when: asked` and `argument-hint: [file]` are words to whoever wrote them, but not to YAML. */
function quoteWords(yaml: string): string {
  const quoted = (words: string): string => `'${words.trim().replaceAll("'", "''")}'`;
  return yaml
    .replace(BRACKETED_HINT, (_, key: string, hint: string) => `${key} ${quoted(hint)}`)
    .replace(BARE_DESCRIPTION, (field, key: string, words: string) =>
      parseDocument(field, { logLevel: 'silent' }).errors.length > 0 ? key + quoted(words) : field,
    );
}

function parseFields(yaml: string, label: string, firstLine: number): Record<string, unknown> {
  const document = parseDocument(yaml, { logLevel: 'silent' });
  const [error] = document.errors;
  if (error) {
    const line = firstLine + (error.linePos?.[0].line ?? 1) - 1;
    const cause = error.message.replace(/ at line \d+.*/s, '');
    const hint = error.code === 'DUPLICATE_KEY' ? 'Remove one of the two.' : QUOTE_IT;
    throw mistake(`${label}, line ${line}: the front matter is not valid YAML (${cause}).`, hint);
  }
  let fields: unknown;
  try {
    fields = document.toJS() ?? {};
  } catch {
    throw mistake(`${label}: the front matter has an alias that cannot be resolved.`, QUOTE_IT);
  }
  if (typeof fields === 'object' && !Array.isArray(fields)) return fields as Record<string, unknown>;
  throw mistake(`${label}: the front matter has no fields.`, 'Write each as "key: value", with a space.');
}

export function readDocument(text: string, label: string): Document {
  const opening = OPENING.exec(text)?.[0];
  if (!opening) return { fields: undefined, body: text.trim(), tidy: text };
  const rest = text.slice(opening.length);
  const closing = CLOSING.exec(rest);
  if (!closing) throw mistake(`${label}: the front matter never ends.`, 'End it with a line of ---.');
  if (closing.index > LIMITS.frontMatterChars) {
    const most = count(LIMITS.frontMatterChars, 'character');
    throw mistake(`${label}: the front matter has more than ${most}.`, 'Move long text below it.');
  }
  // Text copied from a web page has no-break spaces, which YAML takes for letters.
  const yaml = quoteWords(
    rest
      .slice(0, closing.index)
      .replaceAll('\u00a0', ' ')
      .replace(KNOWN_KEY, (key) => key.toLowerCase()),
  );
  const body = rest.slice(closing.index + closing[0].length);
  const fields = parseFields(yaml, label, opening.split('\n').length);
  return { fields, body: body.trim(), tidy: `---\n${yaml}---\n${body}` };
}
