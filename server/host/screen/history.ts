// Writes the normal buffer as flowing coloured text, which suits a terminal of any size.
import { CSI } from './ansi';
import { contentAt, readRow, widthAt, type Row } from './cells';
import type { Emulator } from './emulator';
import { PLAIN, erasedStyle, styleAt } from './style';
import { Writer } from './writer';
import { EMPTY, lineAt } from './xterm-internals';

function textEnd(row: Row): number {
  let { end } = row;
  while (end > 0 && contentAt(row, end - 1) === EMPTY) end--;
  return end;
}

function writeText(out: Writer, row: Row, end: number): void {
  for (let x = out.writeCells(row, 0, end); x < end; x = out.writeCells(row, x + 1, end)) {
    out.setStyle(erasedStyle(styleAt(row, x).bg));
    out.write(' ');
  }
}

export function writeHistory({ core, links, cols }: Emulator): string {
  const out = new Writer(links);
  const { normal } = core._bufferService.buffers;
  const rowAt = (index: number): Row => readRow(lineAt(normal, index), cols);
  let count = normal.lines.length;
  while (count > 0 && textEnd(rowAt(count - 1)) === 0) count--;

  for (let index = 0; index < count; index++) {
    const row = rowAt(index);
    const end = textEnd(row);
    if (index + 1 < count && lineAt(normal, index + 1).isWrapped) {
      // The gap before a wide character that did not fit is no part of the text.
      writeText(out, row, end < cols && widthAt(rowAt(index + 1), 0) === 2 ? cols - 1 : cols);
      continue;
    }
    writeText(out, row, end);
    const rest = end < cols ? erasedStyle(styleAt(row, cols - 1).bg) : PLAIN;
    if (rest.bg) {
      out.setStyle(rest);
      out.write(`${CSI}K`);
    }
    out.setStyle(PLAIN);
    out.write('\r\n');
  }
  return out.toString();
}
