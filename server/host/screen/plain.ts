// What a flood mostly is: ASCII, line ends and colours. Here they reach the screen in one pass over the text,
// where xterm takes three, and asks a state table about every character.
import { canPrintDirectly, endRun, startRun } from './print';
import { CELL_WORDS, type Core, EMPTY } from './xterm-internals';

const [LF, CR, ESC, SEMICOLON, BRACKET, SGR] = [0x0a, 0x0d, 0x1b, 0x3b, 0x5b, 0x6d];
const isPrintable = (code: number): boolean => code >= 0x20 && code < 0x7f;

/** Shared by every terminal, since parsing is synchronous. It holds the largest read from a PTY. */
const spare = Buffer.allocUnsafeSlow(2 * 64 * 1024);

/** Valid until the next call. An array reads several times faster than a piece of a string. */
export function codesOf(text: string): Uint16Array {
  const bytes = 2 * text.length <= spare.length ? spare : Buffer.allocUnsafeSlow(2 * text.length);
  bytes.write(text, 'utf16le');
  return new Uint16Array(bytes.buffer, 0, text.length);
}

function takeText(core: Core, text: Uint16Array, start: number): number {
  const { _activeBuffer: grid, _curAttrData: pen } = core._inputHandler;
  const stop = Math.min(text.length, start + core._bufferService.cols - grid.x);
  if (stop <= start || !canPrintDirectly(core)) return start;

  const line = startRun(core);
  const cells = line._data;
  const { fg, bg } = pen;
  let at = start;
  for (let word = grid.x * CELL_WORDS; at < stop; at++, word += CELL_WORDS) {
    const code = text[at]!;
    if (!isPrintable(code)) break;
    cells[word] = code | EMPTY;
    cells[word + 1] = fg;
    cells[word + 2] = bg;
  }
  endRun(core, line, at - start);
  return at;
}

function takeColour({ _inputHandler: input }: Core, text: Uint16Array, start: number): number {
  if (text[start + 1] !== BRACKET) return start;
  const params = input._parser._params;
  params.reset();
  params.addParam(0);
  for (let at = start + 2; at < text.length; at++) {
    const code = text[at]!;
    if (code >= 0x30 && code <= 0x39) params.addDigit(code - 0x30);
    else if (code === SEMICOLON) params.addParam(0);
    else if (code !== SGR) break;
    else {
      input.charAttributes(params);
      input._parser.precedingJoinState = 0;
      return at + 1;
    }
  }
  return start;
}

function takeLineEnd({ _inputHandler: input }: Core, code: number, at: number): number {
  if (code === CR) input.carriageReturn();
  else if (code === LF) input.lineFeed();
  else return at;
  input._parser.precedingJoinState = 0;
  return at + 1;
}

/** `from` must be between sequences. Returns the position of the first thing that it leaves to xterm. */
export function parsePlain(core: Core, text: Uint16Array, from: number): number {
  let at = from;
  for (let before = -1; at > before && at < text.length;) {
    before = at;
    const code = text[at]!;
    if (isPrintable(code)) at = takeText(core, text, at);
    else at = code === ESC ? takeColour(core, text, at) : takeLineEnd(core, code, at);
  }
  return at;
}
