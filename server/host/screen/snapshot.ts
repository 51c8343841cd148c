// Writes the output that turns a freshly reset terminal of the same size into a copy of the emulator.
import { CSI, ESC, moveTo, moveToColumn, privateMode } from './ansi';
import { writeCursor } from './cursor';
import type { Emulator } from './emulator';
import { designate, inputModes, layout } from './modes';
import { Painter } from './paint';
import { PLAIN, styleOf } from './style';
import { Writer } from './writer';
import type { Grid } from './xterm-internals';

const SAVE_CURSOR = `${ESC}7`;

/** Takes on the grid's saved column, pen and character set while `save` stores them. */
function saveCursor(out: Writer, grid: Grid, save: string): void {
  const { savedX, savedCurAttrData, savedCharset } = grid;
  out.setStyle(styleOf(savedCurAttrData.fg, savedCurAttrData.bg));
  out.write(moveToColumn(savedX));
  out.write(savedCharset ? designate(0, savedCharset) + save + designate(0, undefined) : save);
  out.setStyle(PLAIN);
}

function writeGrid(out: Writer, { cols, rows }: Emulator, grid: Grid, scrollbackLines: number): void {
  const first = Math.max(grid.ybase - scrollbackLines, 0);
  // xterm saves a line of the buffer, not a row of the screen, so it is saved as the painting passes it.
  const index = Math.min(Math.max(grid.savedY, first), grid.ybase + rows - 1);
  new Painter(out, cols, rows).paint(grid, first, { index, write: () => saveCursor(out, grid, SAVE_CURSOR) });
  out.write(layout(grid, cols, rows));
}

function enterAlternate(out: Writer, { cols }: Emulator, normal: Grid): void {
  out.write(moveTo(Math.min(normal.x, cols - 1), normal.y));
  // Programs leave by mode 1049, and some real terminals need to have entered by it. It saves the cursor.
  if (normal.savedY === normal.ybase + normal.y) saveCursor(out, normal, privateMode(1049, true));
  else out.write(privateMode(47, true));
  out.write(`${CSI}2J${moveTo(0, 0)}`);
}

/** The alternate screen loses its content on the way out, but not its saved cursor. */
function writeUnusedAlternate(out: Writer, alt: Grid): void {
  const { savedX, savedY, savedCurAttrData, savedCharset } = alt;
  if (!(savedX || savedY || savedCurAttrData.fg || savedCurAttrData.bg || savedCharset)) return;
  out.write(privateMode(47, true) + moveTo(0, savedY));
  saveCursor(out, alt, SAVE_CURSOR);
  out.write(privateMode(47, false));
}

export function writeSnapshot(emulator: Emulator, scrollbackLines: number): string {
  const out = new Writer(emulator.links);
  const { normal, alt, active } = emulator.core._bufferService.buffers;
  writeGrid(out, emulator, normal, scrollbackLines);
  if (active === alt) {
    enterAlternate(out, emulator, normal);
    writeGrid(out, emulator, alt, 0);
  } else writeUnusedAlternate(out, alt);
  out.write(inputModes(emulator.core));
  writeCursor(out, emulator);
  return out.toString();
}
