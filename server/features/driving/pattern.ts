// A caller's regular expression, which must never hold up the server.
import { createContext, Script } from 'node:vm';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { Line } from './clean-text';

/** A search of the most text that is tried at once takes a few milliseconds. This allows for a busy machine. */
const SEARCH_MS = 250;
const SHOWN_CHARS = 1000;

const SEARCH = new Script('pattern.exec(text)');
let sandbox: { pattern?: RegExp; text?: string } | undefined;

export function parsePattern(source: string, ignoreCase: boolean): RegExp {
  try {
    return new RegExp(source, ignoreCase ? 'mi' : 'm');
  } catch (error) {
    throw new DroverError(
      'invalid_input',
      `pattern: ${messageOf(error)}.`,
      'Put a backslash before each of ()[]{}*+?.^$|\\ that stands for itself.',
    );
  }
}

/** Only a script with a time limit can stop a regular expression. A second try rules out a stalled machine. */
function search(pattern: RegExp, text: string, tries = 2): RegExpExecArray | null {
  Object.assign((sandbox ??= createContext({})), { pattern, text });
  try {
    return SEARCH.runInContext(sandbox, { timeout: SEARCH_MS }) as RegExpExecArray | null;
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    if (tries > 1) return search(pattern, text, tries - 1);
    throw new DroverError(
      'invalid_input',
      'The pattern takes too long to search for.',
      'Leave out a leading .* and any repeat within a repeat, such as (a+)+.',
    );
  } finally {
    sandbox.text = undefined;
  }
}

/** Gives the line in which the first match ends. */
export function findLine(pattern: RegExp, lines: Line[]): Line | undefined {
  const found = lines.length > 0 && search(pattern, lines.map(({ text }) => text).join(''));
  if (!found) return undefined;
  let left = found.index + Math.max(1, found[0].length);
  const line = lines.find(({ text }) => (left -= text.length) <= 0);
  return line && { ...line, text: line.text.trimEnd().slice(-SHOWN_CHARS).toWellFormed() };
}
