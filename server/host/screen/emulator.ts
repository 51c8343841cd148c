// A headless xterm that parses synchronously, without the work that only a display needs.
import headless, { type Terminal } from '@xterm/headless';
import { LIMITS } from '../../../lib/limits';
import { readRow } from './cells';
import { Links } from './links';
import { codesOf, parsePlain } from './plain';
import { createPrintHandler } from './print';
import { coreOf, lineAt, unicode11, type Core, type Grid } from './xterm-internals';

/** The size of xterm's parse buffer, which would grow for good to fit a longer piece. */
const PARSE_CHARS = 4096;

export class Emulator {
  readonly core: Core;
  readonly links = new Links();
  private readonly terminal: Terminal;

  constructor(cols: number, rows: number) {
    const scrollback = LIMITS.scrollbackLines;
    this.terminal = new headless.Terminal({
      cols,
      rows,
      scrollback,
      allowProposedApi: true,
      logLevel: 'off',
    });
    this.terminal.unicode.register(unicode11);
    this.terminal.unicode.activeVersion = unicode11.version;

    this.core = coreOf(this.terminal);
    const input = this.core._inputHandler;
    input._oscLinkService = this.links;
    input._parser.setPrintHandler(createPrintHandler(this.core));
    for (const unheard of [input._onLineFeed, input._onCursorMove, this.core._bufferService._onScroll]) {
      unheard.dispose();
    }
    // Unknown until the program says, so that a snapshot leaves the viewer's own preference alone.
    this.core.optionsService.rawOptions.cursorBlink = undefined;
  }

  get cols(): number {
    return this.core._bufferService.cols;
  }

  get rows(): number {
    return this.core._bufferService.rows;
  }

  get grid(): Grid {
    return this.core._bufferService.buffers.active;
  }

  /** `text` holds whole sequences only, and none of them has a line feed inside. */
  parse(text: string): void {
    const input = this.core._inputHandler;
    const codes = codesOf(text);
    try {
      for (let at = parsePlain(this.core, codes, 0); at < text.length;) {
        const lineEnd = text.indexOf('\n', at) + 1 || text.length;
        for (; at < lineEnd; at += PARSE_CHARS)
          input.parse(text.slice(at, Math.min(at + PARSE_CHARS, lineEnd)));
        at = parsePlain(this.core, codes, lineEnd);
      }
    } catch (error) {
      // A fault in xterm may cost this piece of output, but never the host and its other sessions.
      input._parser.reset();
      process.emitWarning(`The terminal emulator skipped some output after a fault: ${String(error)}`);
    }
  }

  /** xterm's own answer to a query. Viewers never see the query, so it must leave no trace. */
  ask(query: string): string {
    const parser = this.core._inputHandler._parser;
    const { precedingJoinState } = parser;
    let answer = '';
    const listener = this.terminal.onData((data) => (answer += data));
    this.parse(query);
    listener.dispose();
    parser.precedingJoinState = precedingJoinState;
    return answer;
  }

  /** Also clears what xterm's resize leaves behind and no snapshot could carry. */
  resize(cols: number, rows: number): void {
    if (cols === this.cols && rows === this.rows) return;
    const reflows = cols !== this.cols;
    this.terminal.resize(cols, rows);
    this.core._inputHandler._parser.precedingJoinState = 0;
    const { normal, alt } = this.core._bufferService.buffers;
    // An unused alternate screen keeps its old height, and would get scrollback.
    alt.lines.maxLength = this.rows;
    for (const grid of [normal, alt]) {
      grid.savedX = Math.min(grid.savedX, this.cols - 1);
      grid.savedY = Math.min(Math.max(grid.savedY, 0), grid.ybase + this.rows - 1);
      if (reflows) this.mend(grid);
    }
  }

  dispose(): void {
    this.terminal.dispose();
  }

  private mend(grid: Grid): void {
    for (let index = 0; index < grid.lines.length; index++) {
      const line = lineAt(grid, index);
      // The alternate screen keeps cells beyond its right edge, which a later deletion would pull into view.
      if (line.length !== this.cols) line.resize(this.cols, grid.getNullCell());
      line._data = readRow(line, this.cols).cells;
    }
  }
}
