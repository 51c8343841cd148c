// Steers the stream around defects of xterm, so that the host and its viewers all avoid them alike.
import { CSI } from './ansi';
import type { Emulator } from './emulator';
import { SCREEN_LIMITS } from './limits';
import { underlineParameter } from './style';
import { BG, FG, UNDERLINE_STYLE, lineAt, precedingWidth, unicode11 } from './xterm-internals';

const MAY_BE_WIDE = /[^\0-\u10ff]/;

/** A character and its marks, each of which may be a surrogate pair. */
const MAX_CELL_CHARS = 2 * (1 + SCREEN_LIMITS.combiningMarks);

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
  // An open link always needs it: a snapshot does not tell viewers whether one was open at the save.
  if (underlined === styled && Boolean(bg & BG.extended) === styled && extended.urlId === 0) return '';
  return `${CSI}${underlined ? underlineParameter(extended._ext) : 24}m`;
}

/** How many wide characters may be printed next. Without wrapping, one too many spoils the row's last cells. */
function roomForWide({ core, grid, cols }: Emulator): number {
  return core.coreService.decPrivateModes.wraparound ? Infinity : Math.max((cols - grid.x) >> 1, 0);
}

/**
 * Passes `text` on without the wide characters that fall off the edge while wrapping is off. xterm skips them
 * too, but with side effects that depend on how its input is divided, so viewers would drift apart.
 */
export function clipWide(text: string, current: () => Emulator, pass: (text: string) => void): void {
  let from = 0;
  if (MAY_BE_WIDE.test(text) && roomForWide(current()) < Infinity) {
    for (const { 0: character, index } of text.matchAll(new RegExp(MAY_BE_WIDE, 'gu'))) {
      if (unicode11.wcwidth(character.codePointAt(0)!) !== 2) continue;
      if (index > from) pass(text.slice(from, index));
      from = roomForWide(current()) > 0 ? index : index + character.length;
    }
  }
  if (from < text.length) pass(text.slice(from));
}

/** The count that REP may have. It copies a cell with its marks, which must not get around their limit. */
export function allowedRepeats(emulator: Emulator, wanted: number): number {
  const { core, grid } = emulator;
  const width = precedingWidth(core);
  if (width === 0 || lineAt(grid, grid.ybase + grid.y).getString(grid.x - width).length > MAX_CELL_CHARS)
    return 0;
  return Math.min(wanted, SCREEN_LIMITS.repeatCount, width === 2 ? roomForWide(emulator) : Infinity);
}
