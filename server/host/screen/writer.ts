// Builds styled terminal output. It gathers bytes, as joining a million small strings is several times slower.
import { CSI, OSC, SEPARATOR, ST } from './ansi';
import { contentAt, type Row } from './cells';
import type { Links } from './links';
import { PLAIN, sameRendition, sgrParameters, styleAt, type Style } from './style';
import { BG, CELL_WORDS, COMBINED, EMPTY, RIGHT_HALF, WIDTH_SHIFT, CODE_POINT } from './xterm-internals';

/** Enough for an ordinary screen without growing. */
const FIRST_BYTES = 16 * 1024;

export class Writer {
  /** The pen of a terminal that has read the output so far. */
  style: Style = PLAIN;
  private bytes = Buffer.allocUnsafe(FIRST_BYTES);
  private length = 0;
  /** The sequences of styles that differ in the foreground word alone, which most do. */
  private readonly renditions = new Map<number, string>();

  constructor(private readonly links: Links) {}

  write(text: string): void {
    this.reserve(text.length * 3);
    const { bytes } = this;
    let { length } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 0x80) {
        length += bytes.write(text.slice(at), length);
        break;
      }
      bytes[length++] = code;
    }
    this.length = length;
  }

  setStyle(style: Style): void {
    const old = this.style;
    this.style = style;
    if (style.link !== old.link) this.write(`${OSC}8;${this.links.target(style.link) ?? ';'}${ST}`);
    if (sameRendition(style, old)) return;
    this.write(this.rendition(style));
    // SGR 0 ends protection in xterm, but not in other terminals.
    if ((style.bg | old.bg) & BG.protected) this.write(`${CSI}${style.bg & BG.protected ? 1 : 0}"q`);
  }

  /** Prints the row from column `from`, up to `to` or an empty cell. Returns the column reached. */
  writeCells(row: Row, from: number, to: number): number {
    const { cells } = row;
    for (let x = from; x < to;) {
      if (cells[x * CELL_WORDS] === EMPTY) return x;
      this.setStyle(styleAt(row, x));
      const end = this.writeAscii(cells, x, to);
      if (end === x) this.writeCharacter(row, x);
      x = Math.max(end, x + 1);
      if (x < to && contentAt(row, x) === RIGHT_HALF) x++;
    }
    return to;
  }

  toString(): string {
    return this.bytes.toString('utf8', 0, this.length);
  }

  /** Copies ASCII while it has the style of the first cell, and returns the column reached. */
  private writeAscii(cells: Uint32Array, from: number, to: number): number {
    const fg = cells[from * CELL_WORDS + 1]!;
    const bg = cells[from * CELL_WORDS + 2]!;
    const stop = bg & BG.extended ? from + 1 : to;
    this.reserve(stop - from);
    const { bytes } = this;
    let { length } = this;
    let x = from;
    for (let word = x * CELL_WORDS; x < stop; x++, word += CELL_WORDS) {
      const code = cells[word]! - EMPTY;
      if (code <= 0 || code >= 0x80 || cells[word + 1] !== fg || cells[word + 2] !== bg) break;
      bytes[length++] = code;
    }
    this.length = length;
    return x;
  }

  private writeCharacter(row: Row, x: number): void {
    const content = contentAt(row, x);
    // A mark with a cell of its own must not join its neighbour.
    if (content >>> WIDTH_SHIFT === 0) this.write(SEPARATOR);
    if (content & COMBINED) return this.write(row.line.getString(x));

    const code = content & CODE_POINT;
    const trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    this.reserve(trailing + 1);
    this.bytes[this.length++] = (0xff80 >> trailing) | (code >> (6 * trailing));
    for (let left = trailing - 1; left >= 0; left--)
      this.bytes[this.length++] = 0x80 | ((code >> (6 * left)) & 0x3f);
  }

  private rendition(style: Style): string {
    if (style.bg || style.underline) return `${CSI}${sgrParameters(style)}m`;
    let sequence = this.renditions.get(style.fg);
    if (!sequence) this.renditions.set(style.fg, (sequence = `${CSI}${sgrParameters(style)}m`));
    return sequence;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const grown = Buffer.allocUnsafe(2 * (this.length + more));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
  }
}
