// Selecting with a finger: the word under it, and from there to wherever it goes.
import type { Terminal } from '@xterm/xterm';
import type { Point } from './scroller';

/** Cells are counted from the top of the scrollback, so that a path that wraps is one word. */
function cellAt(terminal: Terminal, { x, y }: Point): number {
  const { cols, rows, element, buffer } = terminal;
  const box = element?.querySelector('.xterm-screen')?.getBoundingClientRect() ?? new DOMRect(0, 0, 1, 1);
  const within = (share: number, count: number): number =>
    Math.min(Math.max(Math.floor(share * count), 0), count - 1);
  const row = buffer.active.viewportY + within((y - box.top) / box.height, rows);
  return row * cols + within((x - box.left) / box.width, cols);
}

function wordAround({ cols, buffer }: Terminal, cell: number): [first: number, last: number] {
  const lineOf = (at: number): ReturnType<typeof buffer.active.getLine> =>
    at < 0 ? undefined : buffer.active.getLine(Math.floor(at / cols));
  function isWord(at: number): boolean {
    const found = lineOf(at)?.getCell(at % cols);
    // The second half of a wide character has no width and no text.
    return found !== undefined && (found.getWidth() === 0 || /[^\s│"'`()<>]/.test(found.getChars()));
  }
  const joinsNext = (at: number): boolean =>
    isWord(at) && isWord(at + 1) && ((at + 1) % cols > 0 || lineOf(at + 1)?.isWrapped === true);
  let [first, last] = [cell, cell];
  while (joinsNext(first - 1)) first--;
  while (joinsNext(last)) last++;
  return [first, last];
}

/** Selects the word at `from`, and returns the way to extend the selection. */
export function selectFrom(terminal: Terminal, from: Point): (to: Point) => void {
  const [first, last] = wordAround(terminal, cellAt(terminal, from));
  function extend(to: Point): void {
    const cell = cellAt(terminal, to);
    const start = Math.min(first, cell);
    terminal.select(
      start % terminal.cols,
      Math.floor(start / terminal.cols),
      Math.max(last, cell) - start + 1,
    );
  }
  extend(from);
  return extend;
}
