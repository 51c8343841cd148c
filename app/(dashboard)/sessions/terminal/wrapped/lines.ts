// A terminal's text as lines that can be wrapped to another width.

interface Rows {
  length: number;
  getLine(row: number): { isWrapped: boolean; translateToString(trim: boolean): string } | undefined;
}

/** The last `count` rows, with those that the terminal wrapped joined again. */
export function lastLines(buffer: Rows, count: number): string[] {
  const lines: string[] = [];
  for (let row = Math.max(0, buffer.length - count); row < buffer.length; row++) {
    const line = buffer.getLine(row);
    const start = line?.isWrapped ? (lines.pop() ?? '') : '';
    lines.push(start + (line?.translateToString(true) ?? ''));
  }
  while (lines.at(-1)?.trim() === '') lines.pop();
  return lines;
}

/** Rules, the sides of a box and padding are drawn for the full width, and would each wrap into several lines. */
export function narrowed(line: string): string {
  return line
    .trimEnd()
    .replace(/^\s*[│┃] ?([^│┃]*)[│┃]$/, (_, inside: string) => inside.trimEnd())
    .replace(/([─━═╌┄▀▄])\1{12,}/g, (_, rule: string) => rule.repeat(12))
    .replace(/(?<=\S) {9,}/g, '    ');
}
