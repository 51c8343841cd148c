// Changes one key of valid TOML, and leaves every other character where it is. Paths are spelt as in the file.
import { formatPair, formatSection, formatValue, isTomlTable, needsHeader } from './toml-format';
import { type Entry, layoutOf, skipBlank } from './toml-layout';

const isHeader = (entry: Entry): boolean => entry.valueStart === undefined;
const isInline = ({ parent }: Entry): boolean => parent !== undefined && !isHeader(parent);
const isUnder = (entry: Entry, path: string[]): boolean =>
  path.every((key, depth) => entry.path[depth] === key);
const isAt = (entry: Entry, path: string[]): boolean =>
  entry.path.length === path.length && isUnder(entry, path);

const splice = (text: string, from: number, to: number, added = ''): string =>
  text.slice(0, from) + added + text.slice(to);

function lineStart(text: string, at: number): number {
  let start = at;
  while (start > 0 && !'\r\n\ufeff'.includes(text.charAt(start - 1))) start -= 1;
  return start;
}

/** After the line's end. */
function nextLine(text: string, at: number): number {
  const rest = /[^\r\n]*(?:\r\n?|\n)?/y;
  rest.lastIndex = at;
  return at + (rest.exec(text)?.[0].length ?? 0);
}

function insertLines(text: string, at: number, lines: string[]): string {
  const end = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const opening = lineStart(text, at) === at ? '' : end;
  return splice(text, at, at, opening + lines.map((line) => line + end).join(''));
}

/** `asSection` asks for a `[header]`, where the file allows one. A long table gets one anyway. */
export function setKey(text: string, path: string[], value: unknown, asSection = false): string {
  const entries = layoutOf(text);
  const own = entries.find((entry) => isAt(entry, path));
  if (own?.valueStart !== undefined) return splice(text, own.valueStart, own.end, formatValue(value));
  if (entries.some((entry) => isUnder(entry, path)))
    return setKey(removeKey(text, path), path, value, asSection);

  const above = path.slice(0, -1);
  const table = entries.find((entry) => isAt(entry, above));
  // Without an entry of its own, the table above is the file itself, or is made by dotted keys.
  const neighbour = entries.findLast(
    (entry) =>
      !isHeader(entry) &&
      entry !== table &&
      isUnder(entry, above) &&
      (entry.parent?.path.length ?? 0) <= above.length,
  );
  const parent = table ?? neighbour?.parent;
  const pair = formatPair(path.slice(parent?.path.length ?? 0), value);

  if (parent?.valueStart !== undefined) {
    if (neighbour) return splice(text, neighbour.end, neighbour.end, `, ${pair}`);
    return splice(text, parent.valueStart + 1, parent.valueStart + 1, ` ${pair} `);
  }
  if (isTomlTable(value) && (asSection || (table && needsHeader(path.at(-1) ?? '', value))))
    return addSection(text, entries, above, formatSection(path, value));
  const last = neighbour ?? table;
  if (!last) return addFirstPair(text, entries, pair);
  const indent = text.slice(lineStart(text, last.start), last.start);
  return insertLines(text, nextLine(text, last.end), [indent + pair]);
}

/** After the last section of its kind, or else at the end. */
function addSection(text: string, entries: Entry[], above: string[], lines: string[]): string {
  const header = entries.findLast((entry) => isHeader(entry) && isUnder(entry, above));
  const last = header && (entries.findLast(({ parent }) => parent === header) ?? header);
  const isLast = header === entries.findLast(isHeader);
  const at = last && !isLast ? nextLine(text, last.end) : text.length;
  const before = text.slice(0, at);
  const hasGap = !before.trim() || /\n\r?\n$/.test(before.slice(-3));
  return insertLines(text, at, hasGap ? lines : ['', ...lines]);
}

/** Before the first header, and before the comment that belongs to that. */
function addFirstPair(text: string, [header]: Entry[], pair: string): string {
  if (!header) return insertLines(text, text.length, [pair]);
  let at = lineStart(text, header.start);
  for (;;) {
    const previous = lineStart(text, Math.max(0, at - (text.endsWith('\r\n', at) ? 2 : 1)));
    if (!text.slice(previous, at).trimStart().startsWith('#')) return insertLines(text, at, [pair, '']);
    at = previous;
  }
}

/** With all that is below it. A comment goes only if it is on a removed line, or between such lines of a section. */
export function removeKey(text: string, path: string[]): string {
  const entries = layoutOf(text);
  const doomed = entries.filter(
    (entry) => isUnder(entry, path) && !(entry.parent && isUnder(entry.parent, path)),
  );
  // From the end, so that the positions of the others hold.
  return doomed.reduceRight((rest, entry) => {
    if (isInline(entry)) return removeInline(rest, entry, entries);
    const last = entries.findLast(({ parent }) => isHeader(entry) && parent === entry) ?? entry;
    const [from, to] = [lineStart(rest, entry.start), nextLine(rest, last.end)];
    return isHeader(entry) ? removeSection(rest, from, to) : splice(rest, from, to);
  }, text);
}

/** One of the empty lines around it goes too, unless that would join its neighbours. */
function removeSection(text: string, from: number, to: number): string {
  const next = nextLine(text, to);
  if (text.slice(to, next).trim()) return splice(text, from, to);
  if (!text.slice(0, from).trim()) return splice(text, from, next);
  const gap = /\n(\r?\n)$/.exec(text.slice(Math.max(0, from - 3), from))?.[1] ?? '';
  return splice(text, from - gap.length, to);
}

function removeInline(text: string, entry: Entry, entries: Entry[]): string {
  const comma = skipBlank(text, entry.end);
  if (text[comma] === ',') {
    const spaces = /^[ \t]*/.exec(text.slice(comma + 1))?.[0].length ?? 0;
    return splice(text, entry.start, comma + 1 + spaces);
  }
  const previous = entries.findLast(({ parent, start }) => parent === entry.parent && start < entry.start);
  if (!previous) return splice(text, entry.start, entry.end);
  const commaBefore = skipBlank(text, previous.end);
  // What stands between them may be the comment of the one that stays.
  const between = text.slice(commaBefore + 1, entry.start);
  return splice(text, commaBefore, entry.end, between.trim() ? between : '');
}
