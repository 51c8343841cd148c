// A stock xterm for tests, and a reader of its state that shares no code with the snapshot writer.
import { Unicode11Addon } from '@xterm/addon-unicode11';
import headless, { type IBuffer, type IBufferCell, type Terminal } from '@xterm/headless';
import { LIMITS } from '../../../../lib/limits';
import { FG, coreOf, type Core, type Grid } from '../xterm-internals';

/** Cells and the pen have these besides the public methods. */
interface Look extends IBufferCell {
  isProtected(): number;
  hasExtendedAttrs(): number;
  getUnderlineStyle(): number;
  extended: { urlId: number; underlineColor: number };
}

interface ColorEvent {
  /** Report, set or restore. */
  type: 0 | 1 | 2;
  index?: number;
  color?: number[];
}

export interface BufferState {
  /** Each line is its wrapped flag, then its cells as `text|width|look`. */
  lines: string[][];
  tabs: number[];
  region: number[];
  saved: { x: number; y: number; look: string; charset: unknown };
}

export interface ViewerState {
  normal: BufferState;
  alternate: BufferState;
  active: string;
  cursor: number[];
  pen: string;
  precedingWidth: number;
  charsets: unknown[];
  modes: Record<string, unknown>;
  title: string;
  colors: Record<number, number[]>;
}

const FLAGS = [
  'isBold',
  'isDim',
  'isItalic',
  'isBlink',
  'isInverse',
  'isInvisible',
  'isStrikethrough',
  'isOverline',
  'isProtected',
] as const;

export class Viewer {
  readonly core: Core;
  /** What it would type into the program, or ask its display for. */
  readonly replies: string[] = [];
  private readonly links = new Map<number, string>();
  private readonly colors = new Map<number, number[]>();
  private title = '';

  static create(cols: number, rows: number, widths: '6' | '11' = '11'): Viewer {
    const scrollback = LIMITS.scrollbackLines;
    const terminal = new headless.Terminal({
      cols,
      rows,
      scrollback,
      allowProposedApi: true,
      logLevel: 'off',
    });
    terminal.options.windowOptions = { getWinSizeChars: true };
    terminal.loadAddon(new Unicode11Addon());
    terminal.unicode.activeVersion = widths;
    return new Viewer(terminal);
  }

  constructor(readonly terminal: Terminal) {
    this.terminal.onData((data) => this.replies.push(data));
    this.terminal.onTitleChange((title) => (this.title = title));
    this.core = coreOf(this.terminal);

    const input = this.core._inputHandler;
    const service = input._oscLinkService;
    const register = service.registerLink.bind(service);
    service.registerLink = (link) => {
      const id = register(link);
      this.links.set(id, `${link.id ?? ''}@${link.uri}`);
      return id;
    };
    (input as unknown as { onColor(listener: (events: ColorEvent[]) => void): void }).onColor((events) => {
      for (const event of events) this.takeColor(event);
    });
  }

  write(text: string): this {
    this.core._inputHandler.parse(text);
    return this;
  }

  /** The text of the active buffer, scrollback included. */
  lines(): string[] {
    const buffer = this.terminal.buffer.active;
    return Array.from({ length: buffer.length }, (_, y) => buffer.getLine(y)!.translateToString(true));
  }

  state(): ViewerState {
    const { terminal, core } = this;
    const { normal, alternate, active } = terminal.buffer;
    const { charset, glevel, _charsets } = core._charsetService;
    const pen = core._inputHandler._curAttrData as unknown as Look;
    return {
      normal: this.readBuffer(normal, core._bufferService.buffers.normal),
      alternate: this.readBuffer(alternate, core._bufferService.buffers.alt),
      active: active.type,
      cursor: [active.cursorX, active.cursorY],
      pen: `${this.look(pen)} ${pen.getUnderlineStyle()} ${underlineColor(pen)}`,
      precedingWidth: (core._inputHandler._parser.precedingJoinState >> 1) & 3,
      charsets: [charset, glevel, ...[0, 1, 2, 3].map((level) => _charsets[level])],
      modes: {
        ...core.coreService.decPrivateModes,
        ...terminal.modes,
        hidden: core.coreService.isCursorHidden,
        mouseEncoding: core.coreMouseService.activeEncoding,
        newline: terminal.options.convertEol,
        blink: Boolean(terminal.options.cursorBlink),
      },
      title: this.title,
      colors: Object.fromEntries(this.colors),
    };
  }

  private takeColor({ type, index, color = [] }: ColorEvent): void {
    if (type === 0) this.replies.push(`colour ${index}`);
    else if (type === 1) this.colors.set(index ?? 0, color);
    else if (index !== undefined) this.colors.delete(index);
    else for (const key of this.colors.keys()) if (key < 256) this.colors.delete(key);
  }

  private readBuffer(buffer: IBuffer, grid: Grid): BufferState {
    const columns = Array.from({ length: this.terminal.cols }, (_, x) => x);
    const cell = buffer.getNullCell() as Look;
    const saved = grid.savedCurAttrData as unknown as Look;
    return {
      lines: Array.from({ length: buffer.length }, (_, y) => {
        const line = buffer.getLine(y)!;
        const cells = columns.map((x) => {
          line.getCell(x, cell);
          return `${cell.getChars()}|${cell.getWidth()}|${this.look(cell)}`;
        });
        return [line.isWrapped ? 'wrapped' : 'new', ...cells];
      }),
      tabs: columns.filter((x) => grid.tabs[x]),
      region: [grid.scrollTop, grid.scrollBottom],
      saved: {
        x: Math.min(grid.savedX, columns.length - 1),
        y: grid.savedY,
        look: `${colorsAndFlags(saved)} ${grid.savedCurAttrData.fg & FG.underline}`,
        charset: grid.savedCharset,
      },
    };
  }

  private look(cell: Look): string {
    const link = cell.hasExtendedAttrs() ? this.links.get(cell.extended.urlId) : undefined;
    const color = cell.hasExtendedAttrs() ? underlineColor(cell) : 0;
    const underline = cell.isUnderline() ? `underline${cell.getUnderlineStyle() || 1}/${color}` : '';
    return [colorsAndFlags(cell), underline, link].filter(Boolean).join(' ');
  }
}

/** An indexed colour keeps unused bits of the RGB colour before it. */
function underlineColor({ extended: { underlineColor: color } }: Look): number {
  return color >> 24 === 3 ? color : color & 0x30000ff;
}

function colorsAndFlags(cell: Look): string {
  const fg = cell.isFgDefault() ? '' : `fg${cell.getFgColorMode() >> 24}/${cell.getFgColor()}`;
  const bg = cell.isBgDefault() ? '' : `bg${cell.getBgColorMode() >> 24}/${cell.getBgColor()}`;
  return [fg, bg, ...FLAGS.filter((flag) => cell[flag]())].filter(Boolean).join(' ');
}
