// Fills a prompt template with the words after its name, by pi's rules.
import { DroverError } from '@/lib/errors';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';

const PLACEHOLDER =
  /\$(?:(?<plain>ARGUMENTS|@|\d+)|\{(?<which>ARGUMENTS|@|\d+):-(?<fallback>[^}]*)\}|\{@:(?<from>\d+)(?::(?<length>\d+))?\})/g;

/** A quote counts only at the start of a word, and only if it is closed. */
export function splitArguments(line: string): string[] {
  const closings: Record<string, RegExp | undefined> = { '"': /(?<!\\)"/g, "'": /(?<!\\)'/g };
  const words: string[] = [];
  const wordStart = /\S/g;
  const bare = /\S*/y;
  for (let start; (start = wordStart.exec(line)); wordStart.lastIndex = bare.lastIndex) {
    const [first] = start;
    const closing = closings[first];
    if (closing) closing.lastIndex = start.index + 1;
    const end = closing?.exec(line)?.index;
    // No later quote of this kind can be closed either, so a long line is searched once.
    if (end === undefined) closings[first] = undefined;
    const quoted = end === undefined ? '' : line.slice(start.index + 1, end).replaceAll(`\\${first}`, first);
    bare.lastIndex = end === undefined ? start.index : end + 1;
    words.push(quoted + (bare.exec(line)?.[0] ?? ''));
  }
  return words;
}

export function fillTemplate(template: string, line: string): string {
  const words = splitArguments(line);
  const all = words.join(' ');
  const pick = (which: string): string => (/^\d/.test(which) ? (words[Number(which) - 1] ?? '') : all);

  function valueOf({
    plain,
    which,
    fallback = '',
    from,
    length,
  }: Record<string, string | undefined>): string {
    if (plain) return pick(plain);
    if (which) return pick(which) || fallback;
    const first = Math.max(Number(from) - 1, 0);
    return words.slice(first, length ? first + Number(length) : undefined).join(' ');
  }

  let size = template.length;
  return template.replace(PLACEHOLDER, (...match: unknown[]) => {
    const value = valueOf(match.at(-1) as Record<string, string | undefined>);
    if ((size += value.length) <= LIMITS.filledPromptChars) return value;
    const message = `Filled in, that template has more than ${count(LIMITS.filledPromptChars, 'character')}.`;
    throw new DroverError('too_large', message, 'Attach long text as a file.');
  });
}
