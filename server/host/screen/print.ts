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
  type Line,
  type PrintHandler,
} from './xterm-internals';

const isNarrow = (codePoint: number): boolean => codePoint < 0x7f || unicode11.wcwidth(codePoint) === 1;

export function canPrintDirectly({ coreService, _charsetService, _inputHandler }: Core): boolean {
  return (
    !coreService.modes.insertMode &&
    !_charsetService.charset &&
    !(_inputHandler._curAttrData.bg & BG.extended)
  );
}

/** Gives the cursor's line. A run of narrow characters takes the other half of any wide one that it cuts. */
export function startRun({ _inputHandler: { _activeBuffer: grid, _curAttrData: pen } }: Core): Line {
  const line = lineAt(grid, grid.ybase + grid.y);
  if (grid.x > 0 && line.getWidth(grid.x - 1) === 2) line.setCellFromCodepoint(grid.x - 1, 0, 1, pen);
  return line;
}

export function endRun(core: Core, line: Line, length: number): void {
  const { _activeBuffer: grid, _curAttrData: pen, _parser: parser } = core._inputHandler;
  grid.x += length;
  if (grid.x < core._bufferService.cols && line._data[grid.x * CELL_WORDS] === RIGHT_HALF)
    line.setCellFromCodepoint(grid.x, 0, 1, pen);
  parser.precedingJoinState = AFTER_NARROW_CHARACTER;
}

/** Returns the position of the first character that is not narrow or does not fit the row. */
function printNarrow(core: Core, codePoints: Uint32Array, start: number, end: number): number {
  const { _activeBuffer: grid, _curAttrData: pen } = core._inputHandler;
  const stop = Math.min(end, start + core._bufferService.cols - grid.x);
  if (stop <= start || !isNarrow(codePoints[start]!)) return start;

  const line = startRun(core);
  const cells = line._data;
  const { fg, bg } = pen;
  let at = start;
  for (let word = grid.x * CELL_WORDS; at < stop; at++, word += CELL_WORDS) {
    const codePoint = codePoints[at]!;
    if (!isNarrow(codePoint)) break;
    cells[word] = codePoint | EMPTY;
    cells[word + 1] = fg;
    cells[word + 2] = bg;
  }
  endRun(core, line, at - start);
  return at;
}

export function createPrintHandler(core: Core): PrintHandler {
  const input = core._inputHandler;
  return (codePoints, start, end) => {
    if (!canPrintDirectly(core)) return input.print(codePoints, start, end);
    for (let at = printNarrow(core, codePoints, start, end); at < end;) {
      let next = at + 1;
      while (next < end && !isNarrow(codePoints[next]!)) next++;
      input.print(codePoints, at, next);
      at = next < end ? printNarrow(core, codePoints, next, end) : end;
    }
  };
}
