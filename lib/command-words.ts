// A command as one line. Only quotes and backslashes count, so `${NAME}` stays as it is.
import { DroverError } from './errors';

const PIECE =
  /(?<space>(?:\s|\\\r?\n)+)|'(?<single>[^']*)'|"(?<double>(?:[^"\\]|\\.)*)"|\\(?<escaped>.)|(?<bare>[^\s'"\\]+)/gsy;

export function splitWords(line: string): string[] {
  const words: (string | undefined)[] = [undefined];
  let end = 0;
  for (const { 0: piece, groups = {} } of line.matchAll(PIECE)) {
    const { space, single, double, escaped, bare } = groups;
    end += piece.length;
    if (space) words.push(undefined);
    else words.push((words.pop() ?? '') + (single ?? double?.replace(/\\(["\\])/g, '$1') ?? escaped ?? bare));
  }
  if (end === line.length) return words.filter((word) => word !== undefined);
  const message =
    line[end] === '\\'
      ? 'The command ends in a backslash.'
      : `The command has a ${line[end]} that is never closed.`;
  throw new DroverError('invalid_input', message, 'Remove it, or put a backslash before it.');
}

export function joinWords(words: string[]): string {
  return words
    .map((word) => (/^[^\s'"\\]+$/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&')}"`))
    .join(' ');
}
