// Cuts Markdown where a new block surely begins, so that a growing answer parses only its last part again.

const FENCE = /^( {0,3})(`{3,}(?=[^`]*$)|~{3,})/;
const LIST_ITEM = /^([-+*]|\d{1,9}[.)])(\s|$)/;
/** That of a link or a footnote, which any other block may use. */
const DEFINITION = /^ {0,3}\[[^\]\n]+\]:/m;
/** The kinds of HTML that go on past a blank line. */
const LONG_HTML = /^ {0,3}<([!?]|(pre|script|style|textarea)\b)/i;

/** The parts join up to the text, and each reads alone as it would in its place. */
export function blocksOf(text: string): string[] {
  if (DEFINITION.test(text)) return [text];
  const blocks: string[] = [];
  let [start, at, afterBlank] = [0, 0, false];
  let fence: { mark: string; indent: string } | undefined;
  const uncut = (): string[] => [...blocks, text.slice(start)];

  for (const line of text.split(/(?<=\n)/)) {
    const [, indent = '', mark] = FENCE.exec(line) ?? [];
    if (fence) {
      // Whether it is part of a list item, and so ends here, takes a parser to tell.
      const isOutdented = line.trim() !== '' && !line.startsWith(fence.indent);
      if (isOutdented || (fence.indent && /^ {4,}(```|~~~)/.test(line))) return uncut();
      if (mark?.startsWith(fence.mark) && line.trim() === mark) fence = undefined;
    } else {
      if (LONG_HTML.test(line)) return uncut();
      if (afterBlank && /^\S/.test(line) && !LIST_ITEM.test(line)) {
        blocks.push(text.slice(start, at));
        start = at;
      }
      if (mark) fence = { mark, indent };
    }
    afterBlank = /^[ \t\r\n]*$/.test(line);
    at += line.length;
  }
  return uncut();
}
