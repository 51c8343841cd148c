// How a cell or the pen looks, and the SGR parameters that say so.
import type { Row } from './cells';
import {
  BG,
  CELL_WORDS,
  COLOR,
  COLOR_MODE,
  FG,
  MODE_16,
  MODE_256,
  UNDERLINE_COLOR_RESET,
  UNDERLINE_STYLE,
  UNDERLINE_STYLE_SHIFT,
  type Extended,
} from './xterm-internals';

export interface Style {
  fg: number;
  bg: number;
  /** The underline's style and colour. */
  underline: number;
  /** An id in `Links`, or 0. */
  link: number;
}

export const PLAIN: Style = { fg: 0, bg: 0, underline: 0, link: 0 };

export function styleOf(fg: number, bg: number, extended?: Extended): Style {
  let underline = (extended?._ext ?? 0) & (UNDERLINE_STYLE | COLOR);
  if (fg & FG.underline && !(underline & UNDERLINE_STYLE)) underline |= 1 << UNDERLINE_STYLE_SHIFT;
  return { fg: fg & ~FG.underline, bg: bg & ~BG.extended, underline, link: extended?.urlId ?? 0 };
}

export function styleAt(row: Row, x: number): Style {
  const bg = row.cells[x * CELL_WORDS + 2]!;
  return styleOf(
    row.cells[x * CELL_WORDS + 1]!,
    bg,
    bg & BG.extended ? row.line._extendedAttrs[x] : undefined,
  );
}

/** All that erasing gives a cell is a background colour. */
export const erasedStyle = (bg: number): Style => ({ ...PLAIN, bg: bg & COLOR });

export const sameRendition = (a: Style, b: Style): boolean =>
  a.fg === b.fg && a.bg === b.bg && a.underline === b.underline;

/** `base` is 30 for text, 40 for the background and 50 for the underline. */
function colorParameters(word: number, base: number): string {
  const mode = word & COLOR_MODE;
  const index = word & 0xff;
  if (mode === 0) return '';
  if (mode === MODE_16) return `;${index < 8 ? base + index : base + 52 + index}`;
  if (mode === MODE_256) return `;${base + 8};5;${index}`;
  return `;${base + 8};2;${(word >> 16) & 0xff};${(word >> 8) & 0xff};${index}`;
}

/** The parameters to add to a reset, each after a semicolon. */
export function sgrParameters({ fg, bg, underline }: Style): string {
  let parameters = '';
  if (fg & FG.bold) parameters += ';1';
  if (bg & BG.dim) parameters += ';2';
  if (bg & BG.italic) parameters += ';3';
  if (underline & UNDERLINE_STYLE) parameters += `;${underlineParameter(underline)}`;
  if (fg & FG.blink) parameters += ';5';
  if (fg & FG.inverse) parameters += ';7';
  if (fg & FG.invisible) parameters += ';8';
  if (fg & FG.strikethrough) parameters += ';9';
  if (bg & BG.overline) parameters += ';53';
  parameters += colorParameters(fg, 30) + colorParameters(bg, 40);
  return (
    parameters + ((underline & COLOR) === UNDERLINE_COLOR_RESET ? ';59' : colorParameters(underline, 50))
  );
}

export function underlineParameter(underline: number): string {
  const style = (underline & UNDERLINE_STYLE) >> UNDERLINE_STYLE_SHIFT;
  return style > 1 ? `4:${style}` : '4';
}
