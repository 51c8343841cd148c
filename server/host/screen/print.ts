// Prints narrow characters straight into a line's cells, and leaves every other case to xterm.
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

export function createPrintHandler(core: Core): PrintHandler {
  const input = core._inputHandler;
  return (codePoints, start, end) => {
    if (
      core.coreService.modes.insertMode ||
      core._charsetService.charset ||
      input._curAttrData.bg & BG.extended
    ) {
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
