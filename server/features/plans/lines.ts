// The lines of a plan, without its front matter and comments, and with its code blocks marked.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';

export interface Line {
  text: string;
  number: number;
  /** In a code block, where nothing has a meaning. */
  literal: boolean;
}

export const HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.*)$/;
export const BULLET = /^[ \t]*[-*+•][ \t]+/;

export function problemAt(source: string, line: number, message: string, hint: string): DroverError {
  return new DroverError('invalid_input', `${source}, line ${line}: ${message}`, hint);
}

export function linesOf(text: string, source: string): Line[] {
  const all = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
  const hasFrontMatter = all[0]?.trim() === '---' && /^\w+:/.test(all[1] ?? '');
  const frontMatter = hasFrontMatter ? all.findIndex((line, at) => at > 0 && line.trim() === '---') : -1;
  /** The fence or the comment that is open. */
  let open: { marks: string; number: number } | undefined;
  const lines: Line[] = [];
  for (const [index, raw] of all.entries()) {
    const [line, number] = [raw.replaceAll('\u00a0', ' ').trimEnd(), index + 1];
    if (line.length > LIMITS.taskPromptChars)
      throw problemAt(
        source,
        number,
        `this line has over ${LIMITS.taskPromptChars} characters.`,
        'Shorten it.',
      );
    if (index <= frontMatter) continue;
    const wasOpen = open;
    const marks = /^\s*(`{3,}(?!.*`)|~{3,}|<!--)/.exec(line)?.[1];
    if (marks) open ??= { marks, number };
    if (open?.marks === '<!--') {
      if (line.includes('-->')) open = undefined;
      continue;
    }
    lines.push({ text: line, number, literal: open !== undefined });
    if (wasOpen && line.trim() === marks && marks.startsWith(wasOpen.marks)) open = undefined;
  }
  if (open)
    throw problemAt(
      source,
      open.number,
      `this ${open.marks} is never closed, and would hide the rest.`,
      'Close it.',
    );
  return lines;
}
