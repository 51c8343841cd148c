// The sequences that bring a reset terminal to the emulator's modes, margins, tab stops and character sets.
import { CSI, ESC, ansiMode, moveToColumn, privateMode } from './ansi';
import { designatorOf, type Charset, type Core, type Grid } from './xterm-internals';

const MOUSE_PROTOCOLS = { NONE: 0, X10: 9, VT200: 1000, DRAG: 1002, ANY: 1003 };
const MOUSE_ENCODINGS = { DEFAULT: 0, SGR: 1006, SGR_PIXELS: 1016 };
/** The steady form of each shape; the blinking one is one less. */
const CURSOR_SHAPES = { block: 2, underline: 4, bar: 6 };
const TAB_COLUMNS = 8;
/** These select G0 to G3. */
const SHIFTS = ['\x0f', '\x0e', `${ESC}n`, `${ESC}o`];

/** The DECSCUSR number, or 0 when the program has chosen no shape. */
export function cursorShape(core: Core): number {
  const { cursorStyle, cursorBlink } = core.coreService.decPrivateModes;
  return cursorStyle ? CURSOR_SHAPES[cursorStyle] - (cursorBlink ? 1 : 0) : 0;
}

/** The modes that do not change how text is printed. Those that survive a reset are stated either way. */
export function inputModes(core: Core): string {
  const modes = core.coreService.decPrivateModes;
  const { convertEol, cursorBlink } = core.optionsService.rawOptions;
  const switchedOn = [
    modes.applicationCursorKeys && 1,
    modes.reverseWraparound && 45,
    MOUSE_PROTOCOLS[core.coreMouseService.activeProtocol],
    MOUSE_ENCODINGS[core.coreMouseService.activeEncoding],
    modes.sendFocus && 1004,
    modes.bracketedPasteMode && 2004,
  ];
  return [
    ...switchedOn.map((mode) => (mode ? privateMode(mode, true) : '')),
    modes.applicationKeypad ? `${ESC}=` : '',
    ansiMode(20, convertEol),
    cursorBlink === undefined ? '' : privateMode(12, cursorBlink),
    modes.cursorStyle ? `${CSI}${cursorShape(core)} q` : '',
    privateMode(25, !core.coreService.isCursorHidden),
  ].join('');
}

export function printModes({ coreService }: Core): string {
  return (
    (coreService.modes.insertMode ? ansiMode(4, true) : '') +
    (coreService.decPrivateModes.wraparound ? '' : privateMode(7, false))
  );
}

/** Tab stops and the scroll region, which each buffer has its own of. Moves the cursor. */
export function layout(grid: Grid, cols: number, rows: number): string {
  let stops = '';
  let usual = true;
  for (let x = 0; x < cols; x++) {
    if (grid.tabs[x]) stops += `${moveToColumn(x)}${ESC}H`;
    usual &&= Boolean(grid.tabs[x]) === (x % TAB_COLUMNS === 0);
  }
  const whole = grid.scrollTop === 0 && grid.scrollBottom === rows - 1;
  return (
    (usual ? '' : `${CSI}3g${stops}`) + (whole ? '' : `${CSI}${grid.scrollTop + 1};${grid.scrollBottom + 1}r`)
  );
}

export const designate = (level: number, charset: Charset): string =>
  `${ESC}${'()*+'[level]}${designatorOf(charset)}`;

export function charsets({ _charsetService: { _charsets, glevel } }: Core): string {
  const designations = _charsets.map((charset, level) => (charset ? designate(level, charset) : ''));
  return designations.join('') + (glevel > 0 ? SHIFTS[glevel] : '');
}
