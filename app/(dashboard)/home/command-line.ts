// Turns a typed command line into a program's arguments, and arguments back into words for a shell.
import { DroverError } from '@/lib/errors';

/** Outside quotes, each of these asks something of a shell. */
const SHELL_SYNTAX = /[|&;<>()$`*?[{~#!\n]/;
/** First words that only a shell understands. */
const SHELL_START = /^(\w+=|(\.|:|cd|eval|exec|exit|export|read|set|trap|ulimit|umask|unset|wait)(\s|$))/;

/** One piece of a word, or the space between words. */
const PIECE =
  /(?<space>[ \t]+)|'(?<single>[^']*)'|"(?<double>(?:[^"\\]|\\.)*)"|\\(?<escaped>.)|(?<bare>[^ \t'"\\]+)/gsy;

export function parseCommandLine(typed: string): string[] {
  const line = typed
    .replaceAll('\r\n', '\n')
    .replace(/^\s+/, '')
    .replace(/(?<![\\\s])\s+$/, '');
  if (!line)
    throw new DroverError('invalid_input', 'There is no command to run.', 'Type one, such as npm test.');
  const inShell = ['sh', '-c', line];
  if (SHELL_START.test(line)) return inShell;

  const words: (string | undefined)[] = [undefined];
  let parsedLength = 0;
  for (const match of line.matchAll(PIECE)) {
    const { space, single, double, escaped, bare } = match.groups ?? {};
    if (SHELL_SYNTAX.test(bare ?? '') || escaped === '\n' || /[$`\n]/.test(double ?? '')) return inShell;
    parsedLength += match[0].length;
    if (space) words.push(undefined);
    else words.push((words.pop() ?? '') + (single ?? double?.replace(/\\(["\\])/g, '$1') ?? escaped ?? bare));
  }

  const stray = line[parsedLength];
  if (stray === '\\')
    throw new DroverError('invalid_input', 'The command ends in a backslash.', 'Remove it, or type two.');
  if (stray)
    throw new DroverError(
      'invalid_input',
      `The command has a ${stray} that is never closed.`,
      'Close it, or put a backslash before it.',
    );
  return words.filter((word) => word !== undefined);
}

export function quoteForShell(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
