// The private parts of xterm 6.0.0 that the screen relies on. Check this file against any other version.
import { Unicode11Addon } from '@xterm/addon-unicode11';
import headless, { type IUnicodeVersionProvider, type Terminal } from '@xterm/headless';

/** A cell is three words of a line's `_data`: content, foreground and background. */
export const CELL_WORDS = 3;

export const CODE_POINT = 0x1fffff;
export const COMBINED = 0x200000;
export const HAS_TEXT = CODE_POINT | COMBINED;
export const WIDTH_SHIFT = 22;
/** The content of an erased cell, and of the right half of a wide character. */
export const EMPTY = 1 << WIDTH_SHIFT;
export const RIGHT_HALF = 0;

/** The low bits of the foreground, background and underline words. */
export const COLOR = 0x3ffffff;
export const COLOR_MODE = 0x3000000;
export const MODE_16 = 0x1000000;
export const MODE_256 = 0x2000000;
/** What SGR 59 leaves as the underline's colour. */
export const UNDERLINE_COLOR_RESET = COLOR;
export const UNDERLINE_STYLE_SHIFT = 26;
export const UNDERLINE_STYLE = 7 << UNDERLINE_STYLE_SHIFT;

export const FG = {
  inverse: 0x4000000,
  bold: 0x8000000,
  underline: 0x10000000,
  blink: 0x20000000,
  invisible: 0x40000000,
  strikethrough: 0x80000000,
} as const;

export const BG = {
  italic: 0x4000000,
  dim: 0x8000000,
  /** The cell has an `Extended`. */
  extended: 0x10000000,
  protected: 0x20000000,
  overline: 0x40000000,
} as const;

export interface Extended {
  /** The underline's style and colour. */
  _ext: number;
  urlId: number;
}

interface Attributes {
  fg: number;
  bg: number;
  extended: Extended;
}

export interface Line {
  _data: Uint32Array;
  /** These two keep stale entries: only a cell's flag says that one applies. */
  _combined: Record<number, string | undefined>;
  _extendedAttrs: Record<number, Extended | undefined>;
  length: number;
  isWrapped: boolean;
  getWidth(x: number): number;
  getString(x: number): string;
  setCellFromCodepoint(x: number, codePoint: number, width: number, attributes: Attributes): void;
  resize(cols: number, fill: Attributes): boolean;
  translateToString(trimRight: boolean, start: number, end: number): string;
}

/** Replacements for ASCII characters; undefined is plain ASCII. */
export type Charset = Record<string, string | undefined> | undefined;

export interface Grid {
  lines: { length: number; maxLength: number; get(index: number): Line | undefined };
  /** `cols` while a wrap is pending, and one more after a stray combining mark there. */
  x: number;
  y: number;
  /** Lines of scrollback above the screen. */
  ybase: number;
  scrollTop: number;
  scrollBottom: number;
  tabs: Record<number, boolean | undefined>;
  savedX: number;
  /** Counted from the top of the scrollback, unlike `y`. */
  savedY: number;
  savedCurAttrData: Attributes;
  savedCharset: Charset;
  getNullCell(): Attributes;
}

export type PrintHandler = (codePoints: Uint32Array, start: number, end: number) => void;

interface Params {
  reset(): void;
  addParam(value: number): void;
  addDigit(digit: number): void;
}

export interface LinkService {
  registerLink(link: { id?: string; uri: string }): number;
  addLineToLink(id: number, y: number): void;
}

interface Emitter {
  dispose(): void;
}

export interface Core {
  _inputHandler: {
    parse(text: string): void;
    print: PrintHandler;
    carriageReturn(): void;
    lineFeed(): void;
    charAttributes(params: Params): void;
    _curAttrData: Attributes;
    _activeBuffer: Grid;
    _oscLinkService: LinkService;
    _onLineFeed: Emitter;
    _onCursorMove: Emitter;
    _parser: {
      /** Describes the character just printed; zero after anything else. */
      precedingJoinState: number;
      _params: Params;
      setPrintHandler(handler: PrintHandler): void;
      reset(): void;
    };
  };
  _bufferService: {
    cols: number;
    rows: number;
    buffers: { normal: Grid; alt: Grid; active: Grid };
    _onScroll: Emitter;
  };
  _charsetService: { charset: Charset; glevel: number; _charsets: Charset[] };
  coreService: {
    isCursorHidden: boolean;
    modes: { insertMode: boolean };
    decPrivateModes: {
      applicationCursorKeys: boolean;
      applicationKeypad: boolean;
      bracketedPasteMode: boolean;
      cursorBlink: boolean | undefined;
      cursorStyle: 'block' | 'underline' | 'bar' | undefined;
      origin: boolean;
      reverseWraparound: boolean;
      sendFocus: boolean;
      synchronizedOutput: boolean;
      wraparound: boolean;
    };
  };
  coreMouseService: {
    activeProtocol: 'NONE' | 'X10' | 'VT200' | 'DRAG' | 'ANY';
    activeEncoding: 'DEFAULT' | 'SGR' | 'SGR_PIXELS';
  };
  /** xterm keeps the newline mode and mode 12 as options, so a reset leaves them. */
  optionsService: { rawOptions: { convertEol: boolean; cursorBlink: boolean | undefined } };
}

export const coreOf = (terminal: Terminal): Core => (terminal as unknown as { _core: Core })._core;

export function lineAt(grid: Grid, index: number): Line {
  const line = grid.lines.get(index);
  if (!line) throw new Error(`The terminal has no line ${index} among its ${grid.lines.length}.`);
  return line;
}

/** The width of the character just printed, or 0 when a combining mark or REP has nothing to apply to. */
export const precedingWidth = (core: Core): number =>
  (core._inputHandler._parser.precedingJoinState >> 1) & 3;
export const AFTER_NARROW_CHARACTER = 1 << 1;

function loadUnicode11(): IUnicodeVersionProvider {
  const providers: IUnicodeVersionProvider[] = [];
  const receiver = { unicode: { register: (provider: IUnicodeVersionProvider) => providers.push(provider) } };
  const addon = new Unicode11Addon();
  addon.activate(receiver as unknown as Parameters<typeof addon.activate>[0]);
  if (!providers[0]) throw new Error('@xterm/addon-unicode11 registered no widths. Install version 0.9.');
  return providers[0];
}

/** The character widths of every screen and viewer. */
export const unicode11 = loadUnicode11();

let designators: Map<Charset, string> | undefined;

/** The final character that selects `charset`. xterm does not export its tables, so a spare terminal shows them. */
export function designatorOf(charset: Charset): string {
  if (!charset) return 'B';
  if (!designators) {
    designators = new Map();
    const terminal = new headless.Terminal({ cols: 2, rows: 1, scrollback: 0 });
    for (const designator of '0A4C5RQKYE6ZH7=') {
      coreOf(terminal)._inputHandler.parse(`\x1b(${designator}`);
      designators.set(coreOf(terminal)._charsetService.charset, designator);
    }
    terminal.dispose();
  }
  return designators.get(charset) ?? 'B';
}
