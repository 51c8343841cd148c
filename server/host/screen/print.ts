// Prints narrow characters straight into a line's cells, and leaves every other case to xterm.
import { MAX_CELL_CHARS } from './marks';
import {
  AFTER_NARROW_CHARACTER,
  BG,
  CELL_WORDS,
  EMPTY,
  RIGHT_HALF,
  lineAt,
  unicode11,
  type Core,
  type PrintHandler,
} from './xterm-internals';

const isNarrow = (codePoint: number): boolean => codePoint < 0x7f || unicode11.wcwidth(codePoint) === 1;

/** Returns the position of the first character that is not narrow or does not fit the row. */
function printNarrow(core: Core, codePoints: Uint32Array, start: number, end: number): number {
  const { _activeBuffer: grid, _curAttrData: pen, _parser: parser } = core._inputHandler;
  const { cols } = core._bufferService;
  const { x } = grid;
  if (x >= cols || !isNarrow(codePoints[start]!)) return start;

  const line = lineAt(grid, grid.ybase + grid.y);
  if (x > 0 && line.getWidth(x - 1) === 2) line.setCellFromCodepoint(x - 1, 0, 1, pen);
  const cells = line._data;
  const { fg, bg } = pen;
  const stop = Math.min(end, start + cols - x);
  let at = start;
  let word = x * CELL_WORDS;
  for (; at < stop; at++, word += CELL_WORDS) {
    const codePoint = codePoints[at]!;
    if (!isNarrow(codePoint)) break;
    cells[word] = codePoint | EMPTY;
    cells[word + 1] = fg;
    cells[word + 2] = bg;
  }
  grid.x = x + at - start;
  if (grid.x < cols && cells[word] === RIGHT_HALF) line.setCellFromCodepoint(grid.x, 0, 1, pen);
  parser.precedingJoinState = AFTER_NARROW_CHARACTER;
  return at;
}

/** Without wrapping, xterm gives the marks of a character that did not fit to the one before, again and again. */
function limitMarksAtMargin(core: Core): void {
  const grid = core._inputHandler._activeBuffer;
  const combined = lineAt(grid, grid.ybase + grid.y)._combined;
  for (let x = Math.max(grid.x - 2, 0); x < grid.x; x++) {
    const text = combined[x];
    if (text && text.length > 2 * MAX_CELL_CHARS) combined[x] = [...text].slice(0, MAX_CELL_CHARS).join('');
  }
}

export function createPrintHandler(core: Core): PrintHandler {
  const input = core._inputHandler;
  return (codePoints, start, end) => {
    const { modes, decPrivateModes } = core.coreService;
    if (!decPrivateModes.wraparound) {
      input.print(codePoints, start, end);
      return limitMarksAtMargin(core);
    }
    if (modes.insertMode || core._charsetService.charset || input._curAttrData.bg & BG.extended) {
      return input.print(codePoints, start, end);
    }
    for (let at = printNarrow(core, codePoints, start, end); at < end;) {
      let next = at + 1;
      while (next < end && !isNarrow(codePoints[next]!)) next++;
      input.print(codePoints, at, next);
      at = next < end ? printNarrow(core, codePoints, next, end) : end;
    }
  };
}
