// Reads a plan: a features.md with a heading for each task, or a plain list with one task a line.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';

export interface Entry {
  title: string;
  /** As the file counts it, if it does. */
  number: string | undefined;
  /** The description and the steps. */
  body: string;
  done: boolean;
  paths: string[];
  line: number;
  /** As written, each with its line. */
  needs: { text: string; line: number }[];
}

export interface Parsed {
  title: string | undefined;
  intro: string;
  entries: Entry[];
}

interface Line {
  text: string;
  number: number;
  /** In a code block, where nothing has a meaning. */
  literal: boolean;
}

const MAX_LINE_CHARS = LIMITS.taskPromptChars;
const HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.*)$/;
const LABEL = String.raw`(?:feature|task|story)[ \t]*#?(\d+(?:\.\d+)*)\b[ \t]*[:.)–—-]?|(\d+(?:\.\d+)+)[.):]?(?=[ \t])|(\d+)[.):](?=[ \t])`;
const NUMBERED = new RegExp(`^(?:${LABEL})[ \\t]*`, 'i');
const DONE_WORDS = 'done|completed?|finished|merged|landed|shipped|x|✓|✔️?|✅';
const OPEN_WORDS = 'todo|to do|open|pending|wip|in[ _-]progress|blocked|failed| ';
const MARK = new RegExp(`^(?:\\[(?:(${DONE_WORDS})|${OPEN_WORDS})\\](?!\\()|(✅|✔️?|✓))[ \\t]*`, 'i');
const END_MARK = new RegExp(`(?:[[(](?:(${DONE_WORDS})|${OPEN_WORDS})[\\])]|(✅|✔️?|✓))$`, 'i');
const IS_DONE = new RegExp(`^[\\s[*_\`]*(${DONE_WORDS})(?![\\p{L}\\p{N}])`, 'iu');
const FIELD =
  /^[ \t]{0,8}(?:[-*+][ \t]+)?[*_]{0,2}(description|dependencies|depends on|status|paths|owns)(?:[*_]{0,2} ?:[*_]{0,2})[ \t]*(.*)$/i;
const BULLET = /^[ \t]*[-*+•][ \t]+/;
const NOTHING = /^(none|n\/a|no|nothing|[-–—]|\[\])?( \([^()]*\))?\.?$/i;

export function problemAt(source: string, line: number, message: string, hint: string): DroverError {
  return new DroverError('invalid_input', `${source}, line ${line}: ${message}`, hint);
}

function linesOf(text: string, source: string): Line[] {
  let fence: string | undefined;
  let inComment = false;
  const all = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/);
  const frontMatter =
    all[0]?.trim() === '---' && /^\w+:/.test(all[1] ?? '')
      ? all.findIndex((line, at) => at > 0 && line.trim() === '---')
      : -1;
  return all.flatMap((raw, index): Line[] => {
    const line = raw.replaceAll('\u00a0', ' ').trimEnd();
    if (line.length > MAX_LINE_CHARS)
      throw problemAt(source, index + 1, `this line has over ${MAX_LINE_CHARS} characters.`, 'Shorten it.');
    if (index <= frontMatter) return [];
    if (inComment || (!fence && line.trimStart().startsWith('<!--')))
      return ((inComment = !line.includes('-->')), []);
    const marks = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    const literal = fence !== undefined || marks !== undefined;
    if (fence ? marks?.startsWith(fence) && line.trim() === marks : marks) fence = fence ? undefined : marks;
    return [{ text: line, number: index + 1, literal }];
  });
}

const unwrapped = (text: string): string => /^(\*\*|__)((?:(?!\1).)+)\1$/.exec(text)?.[2] ?? text;

function headOf(given: string, line: number): Entry {
  let title = unwrapped(given.trim());
  let done = false;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(title);
    if (found) title = (title.slice(0, found.index) + title.slice(found.index + found[0].length)).trim();
    return found;
  };
  const takeMark = (pattern: RegExp): void =>
    void (done = (take(pattern)?.slice(1).some(Boolean) ?? false) || done);
  takeMark(MARK);
  const label = take(NUMBERED);
  takeMark(MARK);
  takeMark(END_MARK);
  const number = label?.slice(1).find(Boolean);
  title = unwrapped(title).replace(/[\s\p{Cc}]+/gu, ' ') || (label?.[0].replace(/[\s:]+$/, '') ?? '');
  return { title, number, done, line, body: '', paths: [], needs: [] };
}

function readSection(entry: Entry, lines: Line[]): Entry {
  const body: string[] = [];
  /** A field with nothing after its colon, whose values follow as a list. */
  let open: string | undefined;
  function set(field: string, value: string, line: number): void {
    if (field === 'status') entry.done ||= IS_DONE.test(value);
    else if (NOTHING.test(value)) return;
    else if (field === 'paths' || field === 'owns')
      entry.paths.push(
        ...value
          .split(',')
          .map((path) => path.replaceAll('`', '').trim())
          .filter(Boolean),
      );
    else entry.needs.push({ text: value, line });
  }
  for (const { text, number, literal } of lines) {
    const [, name, value = ''] = (!literal && FIELD.exec(text)) || [];
    const field = name?.toLowerCase();
    if (open && !field && !literal && BULLET.test(text)) {
      set(open, text.replace(BULLET, ''), number);
      continue;
    }
    open = field && field !== 'description' && !value ? field : undefined;
    if (!field) body.push(text);
    else if (field === 'description') body.push(value);
    else set(field, value, number);
  }
  while (/^([-*_]{3,})?$/.test(body.at(-1) ?? 'end')) body.pop();
  return { ...entry, body: body.join('\n').replace(/^\n+/, '') };
}

function readList(lines: Line[]): Entry[] {
  const said = lines.filter(
    ({ text, literal }) => literal || (text && !HEADING.test(text) && !/^[-*_=]{3,}$/.test(text)),
  );
  const indentOf = ({ text }: Line): number => text.search(/\S/);
  const margin = said[0] ? indentOf(said[0]) : 0;
  const starts = said.flatMap((line, at) =>
    !line.literal && indentOf(line) <= margin + Number(line.text[margin] === ' ') ? [at] : [],
  );
  return starts.flatMap((at, index) => {
    const [first, ...below] = said.slice(at, starts[index + 1]);
    const entry = first && headOf(first.text.replace(BULLET, ''), first.number);
    const cut = Math.min(...below.slice(0, 1).map(indentOf));
    const lines = below.map((line) => ({
      ...line,
      text: line.text.slice(Math.max(0, Math.min(cut, indentOf(line)))),
    }));
    return entry?.title ? [readSection(entry, lines)] : [];
  });
}

/** `source` names the file in an error. */
export function parsePlan(text: string, source: string): Parsed {
  const lines = linesOf(text, source);
  const headings = lines.flatMap((line, at) => {
    const [, marks, words = ''] = (!line.literal && HEADING.exec(line.text)) || [];
    return marks
      ? [{ at, level: marks.length, words, entry: headOf(words.replace(/ #{1,6}$/, ''), line.number) }]
      : [];
  });
  const sectionOf = (index: number): Line[] => {
    const { at = 0, level = 0 } = headings[index] ?? {};
    let next = index + 1;
    while ((headings[next]?.level ?? 0) > level) next++;
    return lines.slice(at + 1, headings[next]?.at);
  };
  const hasFields = (index: number): boolean =>
    lines
      .slice((headings[index]?.at ?? 0) + 1, headings[index + 1]?.at)
      .some((line) => !line.literal && !/^\s\s/.test(line.text) && FIELD.test(line.text));

  // "Feature 2" says the most about which headings are tasks, then fields below them, then a bare number.
  const signs: ((heading: (typeof headings)[number], index: number) => boolean)[] = [
    ({ words, entry }) => entry.number !== undefined && /^\W*(\[\w+\]\W*)?(feature|task|story)/i.test(words),
    ({ level }, index) => level > 1 && hasFields(index),
    ({ entry }) => entry.number !== undefined,
  ];
  const level = signs.reduce<number | undefined>(
    (found, sign) => found ?? headings.find(sign)?.level,
    undefined,
  );
  const features = headings.flatMap((heading, index) =>
    heading.level === level && (heading.entry.number !== undefined || hasFields(index))
      ? [{ ...heading, index }]
      : [],
  );
  const top = headings[0]?.level === 1 && level !== 1 ? headings[0] : undefined;
  const entries = level
    ? features.map(({ entry, index }) => readSection(entry, sectionOf(index)))
    : readList(lines);
  const intro = level
    ? lines
        .slice(top ? top.at + 1 : 0, features[0]?.at)
        .map((line) => line.text)
        .join('\n')
        .trim()
    : '';
  return { title: top?.words, intro, entries };
}
