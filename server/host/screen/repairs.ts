// Steers the stream around defects of xterm, so that the host and its viewers all avoid them alike.
import { CSI } from './ansi';
import type { Emulator } from './emulator';
import { MAX_CELL_CHARS, startsWithMark } from './marks';
import { underlineParameter } from './style';
import { BG, FG, UNDERLINE_STYLE, lineAt, precedingWidth } from './xterm-internals';

/** Erasing up to the cursor throws there, which stops a browser's terminal for good. It equals erasing all. */
export function isInLastCell({ core, grid, cols, rows }: Emulator): boolean {
  const y = core.coreService.decPrivateModes.origin ? Math.min(grid.y, grid.scrollBottom) : grid.y;
  return y === rows - 1 && grid.x >= cols - 1;
}

/** Restoring the cursor brings back the pen's underline flags but not its underline. Returns what makes them agree. */
export function penRepair({ core }: Emulator): string {
  const { fg, bg, extended } = core._inputHandler._curAttrData;
  const underlined = Boolean(fg & FG.underline);
  const styled = Boolean(extended._ext & UNDERLINE_STYLE);
  if (underlined === styled && Boolean(bg & BG.extended) === (styled || extended.urlId !== 0)) return '';
  return `${CSI}${underlined ? underlineParameter(extended._ext) : 24}m`;
}

/** REP copies a cell with its marks, which would be a way around the limit on them. */
export function repeatsTooManyMarks({ core, grid }: Emulator): boolean {
  const width = precedingWidth(core);
  if (width === 0) return false;
  const text = lineAt(grid, grid.ybase + grid.y).getString(grid.x - width);
  return text.length > MAX_CELL_CHARS || startsWithMark(text);
}
