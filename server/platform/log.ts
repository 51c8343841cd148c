// The server's log: a line on standard error for each entry, for people or as JSON.
import { format } from 'node:util';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export const LOG_FORMATS = ['text', 'json'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogSettings {
  level: LogLevel;
  format: (typeof LOG_FORMATS)[number];
  /** Masked wherever they turn up. */
  secrets: string[];
}

type Fields = Record<string, string | number | null | undefined>;

/** A shorter one would mask ordinary words. */
const SHORTEST_SECRET = 6;
/** What a library's error may quote: a URL's password, a credential in a header or a query, a JWT. */
const CREDENTIALS =
  /(?<=:\/\/[^\s/:@]{0,200}:)[^\s/]{1,500}(?=@)|(?<=\bBearer |[?&](?:code|token|key|password)=)[^\s&'"]+|\beyJ[\w.-]{20,}/gi;

let settings: LogSettings = { level: 'info', format: 'text', secrets: [] };

/** Gives the way to have the console print plainly again. */
export function configureLog(given: LogSettings): () => void {
  settings = given;
  const { warn, error } = console;
  // Next.js and other libraries print by themselves, which would break a log of JSON lines.
  for (const level of ['warn', 'error'] as const) console[level] = (...parts) => log(level, format(...parts));
  return () => void Object.assign(console, { warn, error });
}

function masked(text: string, secrets: string[]): string {
  return secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text)
    .replace(CREDENTIALS, '***');
}

export function logLine(
  { format, secrets }: LogSettings,
  level: LogLevel,
  text: string,
  fields: Fields,
): string {
  const [time, message] = [new Date().toISOString(), masked(text, secrets)];
  const pairs = Object.entries(fields).flatMap(([name, value]): [string, string | number][] =>
    value === null || value === undefined
      ? []
      : [[name, typeof value === 'string' ? masked(value, secrets) : value]],
  );
  if (format === 'json') return JSON.stringify({ time, level, message, ...Object.fromEntries(pairs) });
  const rest = pairs.map(
    ([name, value]) => ` ${name}=${/^[\w.:/-]+$/.test(`${value}`) ? value : JSON.stringify(value)}`,
  );
  // Further lines are indented, so that no text can pose as an entry.
  return `${time} ${level} ${message}${rest.join('')}`
    .replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, ' ')
    .replaceAll('\n', '\n  ');
}

export function log(level: LogLevel, message: string, fields: Fields = {}): void {
  if (LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(settings.level))
    process.stderr.write(`${logLine(settings, level, message, fields)}\n`);
}
