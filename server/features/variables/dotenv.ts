// Reads a .env file. The libraries for this pass over a line that they cannot read; here it is named.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';

export interface Entry {
  name: string;
  value: string;
}

const BLANK = /[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y;
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([^\s=#]+)[^\S\n]*=/y;
const OPENING = /[^\S\n]*(["'`])/y;
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\', $: '$' };

/** The later of two with one name counts. `${NAME}` is replaced if the file has set it, except in single quotes. */
export function parseDotenv(text: string, label: string): Entry[] {
  const values = new Map<string, string>();
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  // Never with the line's text, which may be a secret.
  function mistake(from: number, what: string, hint: string): DroverError {
    const line = text.slice(0, from).split('\n').length;
    return new DroverError(
      'invalid_input',
      `${label}, line ${line}: ${what}`,
      `${hint} Nothing was imported.`,
    );
  }

  function expand(raw: string, quoted: boolean, from: number): string {
    let length = raw.length;
    return raw.replace(/\\(.)|\$\{(\w+)\}/gs, (whole, escaped?: string, name?: string) => {
      if (escaped) return (quoted || escaped === '$' ? ESCAPES[escaped] : undefined) ?? whole;
      const value = values.get(name ?? '') ?? whole;
      if ((length += value.length) <= LIMITS.envFileBytes) return value;
      throw mistake(from, 'this value is too long.', 'Shorten it.');
    });
  }

  function readValue(from: number): string {
    const quote = take(OPENING)?.[1];
    if (!quote) {
      const bare = (take(REST_OF_LINE)?.[0] ?? '').split(/\s#/)[0]?.trim() ?? '';
      if (!/^[‘“].*[’”]$/.test(bare)) return expand(bare, false, from);
      throw mistake(from, 'the value is in curly quotes.', 'Retype them as straight ones.');
    }
    const start = at;
    while (at < text.length && text[at] !== quote) at += quote === '"' && text[at] === '\\' ? 2 : 1;
    if (at >= text.length) throw mistake(from, `the quote ${quote} is never closed.`, 'Close it.');
    const raw = text.slice(start, at++);
    if (!take(BLANK))
      throw mistake(
        from,
        'there is more after the closing quote.',
        'Put the whole value in one pair of quotes.',
      );
    return quote === '"' ? expand(raw, true, from) : raw;
  }

  while (at < text.length) {
    if (take(BLANK)) continue;
    const from = at;
    const name = take(NAME)?.[1];
    if (!name) throw mistake(from, 'this is not NAME=value.', 'Correct it, or put # in front.');
    values.set(name, readValue(from));
    if (values.size > LIMITS.variables)
      throw mistake(from, `there can be ${LIMITS.variables} variables at most.`, 'Remove some.');
  }
  return [...values].map(([name, value]) => ({ name, value }));
}

/** Errs towards hiding: a secret that is shown cannot be taken back. */
export function looksSecret({ name, value }: Entry): boolean {
  if (/:\/\/[^/\s@]*:[^\s@]+@|-----BEGIN|(^|[;?&\s])(password|pwd|token|secret|\w*key)=/i.test(value))
    return true;
  if (/^(true|false|\d{1,5}|)$/i.test(value) && !/PASS|PIN/i.test(name)) return false;
  const named = /SECRET|TOKEN|PASS|PWD|KEY|CREDENTIAL|PRIVATE|SALT|AUTH|DSN|WEBHOOK|CERT|(^|_)(PAT|PIN)$/i;
  return named.test(name) || (value.match(/[A-Za-z\d+_-]{24,}/g) ?? []).some((run) => /\d/.test(run));
}
