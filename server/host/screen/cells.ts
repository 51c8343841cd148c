// Reads a line's cells as a well-formed row, in which every character fills the columns that its width says.
import {
  CELL_WORDS,
  CODE_POINT,
  COMBINED,
  EMPTY,
  HAS_TEXT,
  RIGHT_HALF,
  WIDTH_SHIFT,
  unicode11,
  type Line,
} from './xterm-internals';

/** Emoji are wide in Unicode 11, but narrow in a viewer with xterm's default widths. */
const EMOJI = /\p{Emoji_Presentation}/u;

export interface Row {
  line: Line;
  /** The line's own words, or a mended copy. */
  cells: Uint32Array;
  /** One past the last cell that is not a plain erased one. */
  end: number;
}

function firstCodePoint(line: Line, x: number, content: number): number {
  return content & COMBINED ? (line._combined[x]?.codePointAt(0) ?? 0) : content & CODE_POINT;
}

/**
 * Shifting, clipping and reflowing can leave xterm with half of a wide character, which printing cannot
 * reproduce. A lone half becomes an empty cell, and a wide character takes back the cell that it covers.
 */
export function readRow(line: Line, cols: number): Row {
  let cells = line._data;
  let last = (cols - 1) * CELL_WORDS;
  while (last >= 0 && cells[last] === EMPTY && (cells[last + 1]! | cells[last + 2]!) === 0)
    last -= CELL_WORDS;
  let end = last / CELL_WORDS + 1;

  for (let x = 0, word = 0; x < end; x++, word += CELL_WORDS) {
    const content = cells[word]!;
    if ((content & ~CODE_POINT) === EMPTY) continue;
    const width = content >>> WIDTH_SHIFT;
    const whole =
      content & HAS_TEXT &&
      x + width <= cols &&
      unicode11.wcwidth(firstCodePoint(line, x, content)) === width;
    if (!whole) {
      if (cells === line._data) cells = cells.slice();
      cells[word] = EMPTY;
    } else if (width === 2) {
      x++;
      word += CELL_WORDS;
      if (cells[word] === RIGHT_HALF) continue;
      if (cells === line._data) cells = cells.slice();
      cells[word] = RIGHT_HALF;
      end = Math.max(end, x + 1);
    }
  }
  return { line, cells, end };
}

export const contentAt = (row: Row, x: number): number => row.cells[x * CELL_WORDS]!;
export const widthAt = (row: Row, x: number): number => contentAt(row, x) >>> WIDTH_SHIFT;

export function hasEmoji(row: Row): boolean {
  for (let x = 0; x < row.end; x++) {
    if (widthAt(row, x) === 2 && EMOJI.test(row.line.getString(x))) return true;
  }
  return false;
}

/** The column where the character that covers column `x` starts. */
export const startOf = (row: Row, x: number): number => (contentAt(row, x) === RIGHT_HALF ? x - 1 : x);
