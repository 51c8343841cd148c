// Paints a buffer's lines from the top of a blank screen, letting the older ones scroll into the scrollback.
import { CSI, WIDE_BLANK, moveTo, moveToColumn } from './ansi';
import { contentAt, hasEmoji, readRow, startOf, widthAt, type Row } from './cells';
import { PLAIN, erasedStyle, sameRendition, styleAt } from './style';
import type { Writer } from './writer';
import { CELL_WORDS, COLOR, EMPTY, lineAt, type Grid } from './xterm-internals';

/** Something to write with the cursor on a line that is still blank. It may change the column. */
export interface Stop {
  index: number;
  write(): void;
}

/** An empty cell with more than a background colour: what an overwritten or wrapped wide character leaves. */
function isStyledGap({ cells }: Row, x: number): boolean {
  const word = x * CELL_WORDS;
  return cells[word] === EMPTY && (cells[word + 1] !== 0 || (cells[word + 2]! & ~COLOR) !== 0);
}

function hasStyledGap(row: Row, to: number): boolean {
  for (let x = Math.min(to, row.end) - 1; x >= 0; x--) if (isStyledGap(row, x)) return true;
  return false;
}

export class Painter {
  private x = 0;
  /** The current line may hold something other than plain erased cells. */
  private soiled = false;

  constructor(
    private readonly out: Writer,
    private readonly cols: number,
    private readonly rows: number,
  ) {}

  paint(grid: Grid, first: number, stop: Stop): void {
    const last = grid.ybase + this.rows - 1;
    let above: Row | undefined;
    let aboveHasEmoji = false;
    for (let index = first; index <= last; index++) {
      const row = readRow(lineAt(grid, index), this.cols);
      const continues = index < last && lineAt(grid, index + 1).isWrapped;
      // The wrap itself makes an empty last cell.
      const width = continues && contentAt(row, this.cols - 1) === EMPTY ? this.cols - 1 : this.cols;
      const styledGaps = hasStyledGap(row, width);

      if (!above) this.enterFirstLine(row);
      else if (!row.line.isWrapped) this.newLine();
      else this.wrap(above, row, !styledGaps && !aboveHasEmoji && index !== stop.index);

      if (index === stop.index) {
        stop.write();
        this.out.write('\r');
      }
      const spare = styledGaps ? this.paintStyledGaps(row, width) : -1;
      aboveHasEmoji = continues && hasEmoji(row);
      // A viewer that takes emoji for narrow still has to reach the edge, or its rows would run together.
      const anchor = aboveHasEmoji ? Math.min(startOf(row, this.cols - 1), width) : width;
      this.paintCells(row, 0, anchor, spare);
      if (anchor < width) {
        if (anchor > 0) this.out.write(moveToColumn((this.x = anchor)));
        this.paintCells(row, anchor, width, spare);
      }
      above = row;
    }
    this.out.setStyle(PLAIN);
  }

  /** A first line that continues a lost one is wrapped into from a line that is then removed. */
  private enterFirstLine(row: Row): void {
    this.x = 0;
    this.soiled = false;
    if (!row.line.isWrapped) return;
    this.out.write(moveToColumn(this.cols - 1));
    this.forceWrap();
    this.out.write(this.rows > 1 ? `${moveTo(0, 0)}${CSI}M` : `${CSI}3J`);
  }

  private newLine(): void {
    // A line that scrolls in takes the pen's background.
    if (this.out.style.bg & COLOR) this.out.setStyle(PLAIN);
    this.out.write('\r\n');
    this.x = 0;
    this.soiled = false;
  }

  /** Only printing past the edge marks a line as wrapped. If `byText`, the row's first character may do that. */
  private wrap(above: Row, row: Row, byText: boolean): void {
    const first = styleAt(row, 0);
    let wrapsItself = contentAt(row, 0) !== EMPTY && widthAt(row, 0) > 0;
    if (this.x < this.cols) {
      const gap = styleAt(above, this.cols - 1);
      this.out.write(moveToColumn(this.cols - 1));
      this.out.setStyle(gap);
      wrapsItself = widthAt(row, 0) === 2 && sameRendition(gap, first) && gap.link === first.link;
    }
    const flows = byText && wrapsItself;
    if (!flows) this.forceWrap();
    this.x = 0;
    this.soiled = flows && (first.bg & COLOR) !== 0;
  }

  /** A wide character wraps from the last column as well as from beyond it. */
  private forceWrap(): void {
    this.out.write(`${WIDE_BLANK}\r`);
    this.out.setStyle(PLAIN);
    this.out.write(`${CSI}${this.cols}X`);
  }

  /**
   * Overwrites one half of a wide character, which empties the other in the pen's style. That spoils a
   * neighbour, so the work runs from both ends towards a spare column, which is returned.
   */
  private paintStyledGaps(row: Row, width: number): number {
    let spare = 0;
    while (spare < this.cols - 1 && isStyledGap(row, spare)) spare++;
    const empty = (x: number, neighbour: number): void => {
      this.out.setStyle(styleAt(row, x));
      this.out.write(`${moveToColumn(Math.min(x, neighbour))}${WIDE_BLANK}${moveToColumn(neighbour)} `);
    };
    for (let x = 0; x < spare; x++) empty(x, x + 1);
    for (let x = width - 1; x > spare; x--) if (isStyledGap(row, x)) empty(x, x - 1);
    this.out.write('\r');
    this.soiled = true;
    return spare;
  }

  private paintCells(row: Row, from: number, to: number, spare: number): void {
    const end = this.soiled ? to : Math.min(to, row.end);
    for (let x = from; x < end;) {
      if (contentAt(row, x) !== EMPTY) {
        this.advanceTo(x);
        x = this.x = this.out.writeCells(row, x, end);
      } else if (x !== spare && isStyledGap(row, x)) x++;
      else x = this.erase(row, x, end);
    }
  }

  /** Paints a run of erased cells of one colour, and returns where it ends. */
  private erase(row: Row, from: number, to: number): number {
    const background = (x: number): number => row.cells[x * CELL_WORDS + 2]! & COLOR;
    const color = background(from);
    let end = from + 1;
    while (end < to && contentAt(row, end) === EMPTY && background(end) === color && !isStyledGap(row, end))
      end++;
    if (color !== 0 || this.soiled) {
      this.advanceTo(from);
      this.out.setStyle(erasedStyle(color));
      this.out.write(`${CSI}${end - from}X`);
    }
    return end;
  }

  private advanceTo(x: number): void {
    if (x > this.x) this.out.write(`${CSI}${x - this.x}C`);
    this.x = x;
  }
}
