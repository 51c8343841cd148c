// Reads a plan: a features.md with a heading for each task, or a plain list with one task a line.
import { BULLET, HEADING, type Line, linesOf } from './lines';
import { type Entry, isField, readSection, type Remark } from './section';
import { readTitle, type State, stateIn, type Title } from './title';

export interface Parsed {
  title: string | undefined;
  intro: string;
  entries: Entry[];
  warnings: Remark[];
}

interface Heading extends Title {
  at: number;
  line: number;
  level: number;
  words: string;
  hasFields: boolean;
}

const indentOf = ({ text }: Line): number => text.search(/\S/);

function readList(lines: Line[]): Entry[] {
  const items: { first: Line; below: Line[]; state: State | undefined }[] = [];
  /** What the heading above says, as in "## Done". */
  let state: State | undefined;
  for (const line of lines) {
    const heading = line.literal ? undefined : HEADING.exec(line.text)?.[2];
    const last = items.at(-1);
    if (heading) state = stateIn(heading);
    else if (!line.literal && /^([-*_=]{3,})?$/.test(line.text)) continue;
    else if (line.literal || (last && indentOf(line) > indentOf(last.first))) last?.below.push(line);
    else items.push({ first: line, below: [], state });
  }
  return items.flatMap(({ first, below, state: above }) => {
    const title = readTitle(first.text.replace(BULLET, ''));
    const cut = below[0] ? indentOf(below[0]) : 0;
    const own = below.map((line) => ({
      ...line,
      text: line.text.slice(Math.max(0, Math.min(cut, indentOf(line)))),
    }));
    return title.title
      ? readSection(
          { ...title, state: title.state === 'open' ? (above ?? 'open') : title.state },
          first.number,
          own,
        )
      : [];
  });
}

function headingsOf(lines: Line[]): Heading[] {
  const headings: Heading[] = [];
  for (const [at, line] of lines.entries()) {
    const [, marks, words = ''] = (!line.literal && HEADING.exec(line.text)) || [];
    const last = headings.at(-1);
    if (marks)
      headings.push({
        ...readTitle(words.replace(/ #{1,6}$/, '')),
        at,
        line: line.number,
        level: marks.length,
        words,
        hasFields: false,
      });
    else if (last && indentOf(line) < 2 && isField(line)) last.hasFields = true;
  }
  return headings;
}

/** `source` names the file in an error. */
export function parsePlan(text: string, source: string): Parsed {
  const lines = linesOf(text, source);
  const headings = headingsOf(lines);
  // "Feature 2" says the most about which headings are tasks, then fields below them, then a bare number.
  const { level } =
    headings.find(({ isLabelled, number }) => isLabelled && number) ??
    headings.find(
      (heading) =>
        heading.level > 1 && (heading.isLabelled || heading.hasFields) && !/^step\b/i.test(heading.words),
    ) ??
    headings.find(({ number }) => number) ??
    {};
  const top = headings[0]?.level === 1 && level !== 1 ? headings[0] : undefined;
  if (!level) return { title: top?.words, intro: '', entries: readList(lines), warnings: [] };

  const outer = headings.filter((heading) => heading.level <= level);
  const isTask = (heading: Heading): boolean =>
    heading.level === level && (heading.isLabelled || heading.hasFields || !!heading.number);
  const entries = outer.flatMap((heading, index) => {
    const { title, number, isLabelled, state, line, at } = heading;
    return isTask(heading)
      ? readSection({ title, number, isLabelled, state }, line, lines.slice(at + 1, outer[index + 1]?.at))
      : [];
  });
  const start = outer.find(isTask)?.at ?? 0;
  const passedOver = outer.filter(
    (heading) => heading.at > start && heading.level === level && !isTask(heading),
  );
  return {
    title: top?.words,
    entries,
    intro: lines
      .slice(top ? top.at + 1 : 0, start)
      .map((line) => line.text)
      .join('\n')
      .trim(),
    warnings: passedOver.map(({ line, words }) => ({
      line,
      text: `"${words.slice(0, 80)}" has no number and no field, so it is left out.`,
    })),
  };
}
