// Cuts Markdown where a new block surely begins, so that a growing answer parses only its last part again.

const FENCE = /^( {0,3})(`{3,}(?=[^`]*$)|~{3,})/;
const LIST_ITEM = /^([-+*]|\d{1,9}[.)])(\s|$)/;
/** A link's or footnote's definition reaches across blocks, and so may a piece of HTML. */
const REACHES_ACROSS = /^ {0,3}(\[[^\]\n]+\]:|<[!?]|<(pre|script|style|textarea)\b)/i;

/** The parts join up to the text, and each reads alone as it would in its place. */
export function blocksOf(text: string): string[] {
  const blocks: string[] = [];
  let [start, at, afterBlank] = [0, 0, false];
  let fence: { mark: string; indented: boolean } | undefined;
  const uncut = (): string[] => [...blocks, text.slice(start)];

  for (const line of text.split(/(?<=\n)/)) {
    const [, indent, mark] = FENCE.exec(line) ?? [];
    if (fence) {
      // Whether it is part of a list item, and so ends here, takes a parser to tell.
      if (fence.indented && /^( ?\S| {4,}(```|~~~))/.test(line)) return uncut();
      if (mark?.startsWith(fence.mark) && line.trim() === mark) fence = undefined;
    } else {
      if (REACHES_ACROSS.test(line)) return [text];
      if (afterBlank && /^\S/.test(line) && !LIST_ITEM.test(line)) {
        blocks.push(text.slice(start, at));
        start = at;
      }
      if (mark) fence = { mark, indented: indent !== '' };
    }
    afterBlank = /^[ \t\r\n]*$/.test(line);
    at += line.length;
  }
  return uncut();
}
