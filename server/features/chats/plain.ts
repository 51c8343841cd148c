// Takes Markdown's marks out of an answer, for an excerpt. A parser would be too slow for a page of long hits.

const FENCE = /^\s*(```|~~~)/;
const RULE = /^[-:|*_= \t]+$/;
const LEAD = /^(?:\s*(?:>|#{1,6}\s))+/;
const CODE = /`([^`]{1,500})`/;
const LINK = /!?\[([^[\]]{0,200})\]\(([^()\s]{1,500})\)/g;
/** Not the stars of a glob or a product, nor the underscores of a name. */
const EMPHASIS = /(?<![\w*/])(\*{1,3}|~~|_(?!_))(?=[^\s*/._])([^*]{1,300}?)(?<=[^\s/])\1(?![\w*/])/g;
/** Stands in for a piece of code while the marks around it go. Stored text has none. */
const HELD = '\0';

function plainLine(line: string): string {
  const pieces = line.split(CODE);
  const code = pieces.filter((_, index) => index % 2 === 1);
  const prose = pieces.filter((_, index) => index % 2 === 0).join(HELD);
  const cells = /^\s*\|/.test(prose)
    ? prose
        .trim()
        .replace(/^\||\|$/g, '')
        .replaceAll('|', ' · ')
    : prose;
  let next = 0;
  return cells
    .replace(LEAD, '')
    .replace(/^\s*[-*+]\s/, '• ')
    .replace(LINK, '$1 ($2)')
    .replace(EMPHASIS, '$2')
    .replaceAll(HELD, () => code[next++] ?? '');
}

/** Code stays as it is, and a link keeps its address, since search finds words there too. */
export function withoutMarkdown(text: string): string {
  let inCode = false;
  const lines: string[] = [];
  for (const line of text.split(/\r?\n/)) {
    if (FENCE.test(line)) inCode = !inCode;
    else if (inCode) lines.push(line);
    else if (!RULE.test(line)) lines.push(plainLine(line));
  }
  return lines.join('\n');
}
