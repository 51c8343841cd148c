// Ends a snapshot: the cursor, the pen, and all that the next printed character depends on.
// Order matters throughout, as nearly every sequence cancels a pending wrap or forgets the preceding character.
import { CSI, ESC, SEPARATOR, moveTo, privateMode } from './ansi';
import { contentAt, hasEmoji, readRow, startOf, type Row } from './cells';
import type { Emulator } from './emulator';
import { charsets, designate, printModes } from './modes';
import { PLAIN, erasedStyle, sameRendition, styleAt, styleOf, type Style } from './style';
import type { Writer } from './writer';
import { EMPTY, lineAt, precedingWidth, type Charset } from './xterm-internals';

const ANY_MARK = '\u0301';

/** Switching buffers carries the cursor over unchecked, so the unused one can take it where moves cannot. */
const viaAlternate = (sequences: string): string =>
  privateMode(47, true) + sequences + privateMode(47, false);

/** What to send so that `text` appears under `charset`. */
function encode(text: string, charset: Charset): string {
  const first = text[0] ?? '';
  if (!charset?.[first]) return text;
  return (Object.keys(charset).find((key) => charset[key]?.[0] === first) ?? first) + text.slice(1);
}

/** Restoring a cursor also makes its character set current, without designating it. */
function usesSavedCharset({ core }: Emulator): boolean {
  const { charset, _charsets, glevel } = core._charsetService;
  return charset !== _charsets[glevel];
}

function writeCharsets(out: Writer, emulator: Emulator): void {
  const { core, grid } = emulator;
  const { charset, glevel } = core._charsetService;
  out.write(charsets(core));
  if (!usesSavedCharset(emulator)) return;
  if (charset === grid.savedCharset) out.write(`${ESC}8${CSI}m`);
  else if (grid === core._bufferService.buffers.normal) out.write(`${viaAlternate(`${ESC}8`)}${CSI}m`);
  else out.write(designate(glevel, charset));
}

function place({ core, grid }: Emulator, x: number): string {
  if (!core.coreService.decPrivateModes.origin) return moveTo(x, grid.y);
  const inRegion = grid.y >= grid.scrollTop && grid.y <= grid.scrollBottom;
  return (
    privateMode(6, true) + (inRegion ? moveTo(x, grid.y - grid.scrollTop) : viaAlternate(moveTo(x, grid.y)))
  );
}

/** Places the cursor at column `x`. After emoji it gets there by printing, which suits any viewer's widths. */
function approach(out: Writer, emulator: Emulator, row: Row, x: number): void {
  let byPrinting = x > 0 && !emulator.core._charsetService.charset && startOf(row, x) === x && hasEmoji(row);
  for (let before = 0; before < x; before++) byPrinting &&= contentAt(row, before) !== EMPTY;
  out.write(place(emulator, byPrinting ? 0 : x));
  if (byPrinting) out.writeCells(row, 0, x);
}

/** Leaves a wrap pending although there is no last character to print again. */
function waitPastEmptyCell(out: Writer, emulator: Emulator, row: Row): void {
  const { core, grid, cols } = emulator;
  out.write(place(emulator, cols - 1));
  if (grid === core._bufferService.buffers.normal) {
    return out.write(viaAlternate(`${moveTo(cols - 1, grid.y)} `));
  }
  const erased = erasedStyle(styleAt(row, 0).bg);
  for (let x = 0; x < cols; x++) {
    if (contentAt(row, x) !== EMPTY || !sameRendition(styleAt(row, x), erased)) return;
  }
  out.setStyle(erased);
  out.write(` ${CSI}1K`);
}

function printAgain(out: Writer, row: Row, x: number, charset: Charset): void {
  out.setStyle(styleAt(row, x));
  out.write(encode(row.line.getString(x), charset));
}

/** Prints the preceding character again as the very last thing, so that a combining mark or REP finds it. */
function endAfterCharacter(out: Writer, emulator: Emulator, row: Row, pen: Style): void {
  const { core, grid } = emulator;
  const { charset } = core._charsetService;
  const width = precedingWidth(core);
  const x = grid.x - width;
  // Without wrapping, the right half of a wide character can be overwritten while its left half stays.
  const start = startOf(row, x);

  if (core.coreService.modes.insertMode) out.write(`${moveTo(x, grid.y)}${CSI}${width}P`);
  writeCharsets(out, emulator);
  approach(out, emulator, row, start);
  if (start < x) printAgain(out, row, start, charset);
  out.setStyle(pen);
  out.write(printModes(core) + encode(row.line.getString(x), charset));
}

function endAfterSequence(out: Writer, emulator: Emulator, row: Row, pen: Style): void {
  const { core, grid, cols } = emulator;
  // Last is better, since not every character can be printed under every set. But a restore moves the cursor.
  const charsetsFirst = usesSavedCharset(emulator);
  if (charsetsFirst) writeCharsets(out, emulator);
  if (grid.x < cols) approach(out, emulator, row, grid.x);
  else if (contentAt(row, cols - 1) === EMPTY) waitPastEmptyCell(out, emulator, row);
  else {
    const last = startOf(row, cols - 1);
    out.write(place(emulator, last));
    printAgain(out, row, last, charsetsFirst ? core._charsetService.charset : undefined);
  }
  if (grid.x > cols) out.write(SEPARATOR + ANY_MARK);
  if (!charsetsFirst) writeCharsets(out, emulator);
  out.setStyle(pen);
  out.write(printModes(core) + SEPARATOR);
}

export function writeCursor(out: Writer, emulator: Emulator): void {
  const { core, grid, cols } = emulator;
  const row = readRow(lineAt(grid, grid.ybase + grid.y), cols);
  const { fg, bg, extended } = core._inputHandler._curAttrData;
  const end = precedingWidth(core) > 0 ? endAfterCharacter : endAfterSequence;
  out.setStyle(PLAIN);
  end(out, emulator, row, styleOf(fg, bg, extended));
}
