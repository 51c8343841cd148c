// Checks data against a schema, and says each mistake in a sentence: the field, then what it must be.
// A schema's own message must therefore go on from a field's name, as "must not be empty" does.
import type { z } from 'zod';
import { count } from './format';

type Issue = z.core.$ZodIssue;
type RawIssue<Code = Issue['code']> = Extract<z.core.$ZodRawIssue, { code: Code }>;

const MOST_MISTAKES = 5;
const MOST_CHOICES = 40;
const KEY_CHARS = 80;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a group of named fields',
  record: 'a group of named fields',
};
const FORMATS: Record<string, string> = {
  datetime: 'a time such as 2030-01-31T09:00:00Z',
  date: 'a date such as 2030-01-31',
  url: 'an address such as https://example.com',
  email: 'an email address such as name@example.com',
};
const UNITS: Record<string, string> = { string: 'character', array: 'item' };

const either = (choices: string[]): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(choices);
const figure = (amount: number | bigint): string => amount.toLocaleString('en-GB');

function oneOf(values: readonly unknown[]): string {
  const shown = values.slice(0, MOST_CHOICES).map((value) => JSON.stringify(value));
  const others = values.length - shown.length;
  return `must be ${either(others > 0 ? [...shown, `one of ${count(others, 'other')}`] : shown)}`;
}

function wrongKind({ expected, input }: RawIssue<'invalid_type'>): string {
  const wanted = KINDS[expected] ?? expected;
  const isPlain = input === null || typeof input === 'boolean';
  const given = isPlain ? String(input) : KINDS[Array.isArray(input) ? 'array' : typeof input];
  // In a query everything is text, and a number that could not be read comes here as NaN.
  const helps = given && expected !== 'boolean' && !(typeof input === 'number' && wanted.includes('number'));
  return `must be ${wanted}${helps ? `, not ${given}` : ''}`;
}

function tooBig({ origin, maximum, inclusive, input }: RawIssue<'too_big'>): string {
  const unit = UNITS[origin];
  if (!unit) return inclusive ? `must be ${maximum} or less` : `must be less than ${maximum}`;
  return `is too long: it has ${figure((input as string | unknown[]).length)} ${unit}s, and may have ${figure(maximum)} at most`;
}

function tooSmall({ origin, minimum, inclusive }: RawIssue<'too_small'>): string {
  const unit = UNITS[origin];
  if (!unit) return inclusive ? `must be ${minimum} or more` : `must be more than ${minimum}`;
  return minimum === 1 ? 'must not be empty' : `is too short: it needs at least ${figure(minimum)} ${unit}s`;
}

function noForm(issue: RawIssue<'invalid_union'>): string {
  if (Array.isArray(issue.options) && issue.options.length > 0) return oneOf(issue.options);
  // The first form is the usual one.
  const first = issue.errors[0]?.[0];
  return first?.path.length === 0 ? first.message : 'has none of the forms that it may have';
}

/** It never repeats the value, which may be a secret. */
function requirement(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return 'is required';
  switch (issue.code) {
    case 'invalid_type':
      return wrongKind(issue);
    case 'too_big':
      return tooBig(issue);
    case 'too_small':
      return tooSmall(issue);
    case 'invalid_value':
      return oneOf(issue.values);
    case 'invalid_union':
      return noForm(issue);
    case 'invalid_format':
      if (issue.format === 'regex') return `must match the pattern ${issue.pattern}`;
      return `must be ${FORMATS[issue.format] ?? `in the form ${issue.format}`}`;
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}`;
    default:
      return 'is not allowed';
  }
}

/** `safeParse`, with Drover's words in its issues. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  data: unknown,
): z.ZodSafeParseResult<z.output<Schema>> {
  return schema.safeParse(data, { error: requirement });
}

function cut(key: PropertyKey): string {
  const text = String(key);
  return text.length > KEY_CHARS ? `${text.slice(0, KEY_CHARS).toWellFormed()}…` : text;
}

const fieldAt = (path: PropertyKey[]): string => path.map(cut).join('.');

/** `whole` names the data itself, for a mistake that is in no one field. */
export function sentenceFor(issue: Issue, whole = 'The input'): string {
  const within = (path: PropertyKey[]): string => (path.length > 0 ? ` in ${fieldAt(path)}` : '');
  let sentence = `${fieldAt(issue.path) || whole} ${issue.message}`;
  if (issue.code === 'unrecognized_keys') {
    const keys = issue.keys.slice(0, MOST_MISTAKES).map((key) => `"${cut(key)}"`);
    sentence = `There is no field called ${either(keys)}${within(issue.path)}`;
  } else if (issue.code === 'invalid_key') {
    const name = `The name "${cut(issue.path.at(-1) ?? '')}"${within(issue.path.slice(0, -1))}`;
    sentence = `${name} ${issue.issues[0]?.message ?? issue.message}`;
  }
  return sentence.endsWith('.') ? sentence : `${sentence}.`;
}

/** One sentence for each of the first few fields that are wrong. */
export function mistakesIn({ issues }: z.ZodError, whole?: string): string {
  const told = new Map<string, string>();
  for (const issue of issues) {
    const field = fieldAt(issue.path);
    if (told.has(field)) continue;
    if (told.size === MOST_MISTAKES) return [...told.values(), 'More fields are wrong.'].join(' ');
    told.set(field, sentenceFor(issue, whole));
  }
  return [...told.values()].join(' ');
}
