// A model's error in words. pi passes on the status and the JSON body of the provider's answer.
import { STATUS_CODES } from 'node:http';

interface Body {
  message?: unknown;
  error?: { message?: unknown } | null;
}

function messageIn(json: string): unknown {
  try {
    const { message, error } = JSON.parse(json) as Body;
    return error?.message ?? message ?? error;
  } catch {
    return undefined;
  }
}

export function inWords(error: string): string {
  // All that Node's fetch says of a stream that ends early.
  if (/^terminated\b/.test(error)) return `the connection was cut (${error})`;
  const [, status, body] = /^(\d{3}):? (\{.*)$/s.exec(error) ?? [];
  const message = body && messageIn(body);
  if (!status || !message || typeof message !== 'string') return error;
  return `${message} (${[status, STATUS_CODES[status]].join(' ').trim()})`;
}
