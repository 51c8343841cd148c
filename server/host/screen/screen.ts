// One terminal's screen: takes the program's bytes, answers its questions, and says what viewers get.
import type { ScreenText, Theme } from '../../../lib/contracts/terminal';
import { LIMITS } from '../../../lib/limits';
import { OSC, ST } from './ansi';
import { Emulator } from './emulator';
import { Filter } from './filter';
import { writeHistory } from './history';
import { Palette } from './palette';
import type { Signal } from './signals';
import { writeSnapshot } from './snapshot';
import { Tokenizer } from './tokenizer';
import { lineAt } from './xterm-internals';

/** Blank, or only box-drawing and block characters. */
const NO_WORDS = /^[\s\u2500-\u259f]*$/;

export interface ScreenOptions {
  cols: number;
  rows: number;
  theme: Theme;
  /** Input for the program: the answer to one of its queries. */
  reply(data: string): void;
  /** Like `reply`, called at the end of a write, with the screen up to date. One write rings the bell once. */
  signal(signal: Signal): void;
}

function checkSize(cols: number, rows: number): void {
  const { minCols, maxCols, minRows, maxRows } = LIMITS;
  const within = (value: number, min: number, max: number): boolean =>
    Number.isInteger(value) && value >= min && value <= max;
  if (within(cols, minCols, maxCols) && within(rows, minRows, maxRows)) return;
  throw new RangeError(
    `A terminal cannot be ${cols}x${rows}. Use ${minCols} to ${maxCols} columns and ${minRows} to ${maxRows} rows.`,
  );
}

export class Screen {
  private readonly emulator: Emulator;
  private readonly palette: Palette;
  private readonly filter: Filter;
  private readonly tokenizer: Tokenizer;

  constructor(private readonly options: ScreenOptions) {
    checkSize(options.cols, options.rows);
    this.emulator = new Emulator(options.cols, options.rows);
    this.palette = new Palette(options.theme);
    this.filter = new Filter(this.emulator, this.palette);
    this.tokenizer = new Tokenizer(this.filter);
  }

  get cols(): number {
    return this.emulator.cols;
  }

  get rows(): number {
    return this.emulator.rows;
  }

  /** Trailing bytes that have had no effect yet: an unfinished character or sequence. */
  get heldBytes(): number {
    return this.tokenizer.heldBytes;
  }

  get applicationCursor(): boolean {
    return this.emulator.core.coreService.decPrivateModes.applicationCursorKeys;
  }

  get bracketedPaste(): boolean {
    return this.emulator.core.coreService.decPrivateModes.bracketedPasteMode;
  }

  /** Parses at once, and returns the text for viewers: whole characters and sequences, without queries. */
  write(bytes: Buffer): string {
    this.tokenizer.write(bytes);
    return this.deliver();
  }

  /** The program is gone. Drops what is unfinished, and returns the last text for viewers. */
  end(): string {
    this.tokenizer.end();
    this.filter.end();
    return this.deliver();
  }

  /** Viewers need a new snapshot after this to stay exact copies: reflow depends on the scrollback they hold. */
  resize(cols: number, rows: number): void {
    checkSize(cols, rows);
    this.emulator.resize(cols, rows);
  }

  /** For a freshly reset terminal of the same size. With 0 lines of scrollback, just the screen. */
  snapshot(scrollbackLines: number): string {
    const { title } = this.filter;
    return (
      this.palette.snapshot() +
      (title === null ? '' : `${OSC}2;${title}${ST}`) +
      writeSnapshot(this.emulator, Math.max(scrollbackLines, 0))
    );
  }

  /** The normal buffer with its colours but no modes, ending on a fresh line. */
  history(): string {
    return writeHistory(this.emulator);
  }

  text(): ScreenText {
    const { grid, cols, rows } = this.emulator;
    const lines = Array.from({ length: rows }, (_, y) => this.rowText(y));
    return { lines, cursor: { x: Math.min(grid.x, cols - 1), y: grid.y }, cols, rows };
  }

  /** The last visible rows that say something. */
  lastLines(count: number): string[] {
    const lines: string[] = [];
    for (let y = this.rows - 1; y >= 0 && lines.length < count; y--) {
      const text = this.rowText(y);
      if (!NO_WORDS.test(text)) lines.unshift(text);
    }
    return lines;
  }

  dispose(): void {
    this.emulator.dispose();
  }

  private rowText(y: number): string {
    const { grid, cols } = this.emulator;
    return lineAt(grid, grid.ybase + y)
      .translateToString(true, 0, cols)
      .trimEnd();
  }

  private deliver(): string {
    const { text, replies, signals } = this.filter.take();
    for (const reply of replies) this.options.reply(reply);
    for (const signal of signals) this.options.signal(signal);
    return text;
  }
}
