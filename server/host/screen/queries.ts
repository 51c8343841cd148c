// The answers to a program's questions about its terminal.
import type { Theme } from '../../../lib/contracts/terminal';
import { CSI, DCS, ST } from './ansi';
import type { Emulator } from './emulator';
import { SCREEN_LIMITS } from './limits';
import { cursorShape } from './modes';
import { sgrParameters, styleOf } from './style';

const TERMINAL_NAME = 'Drover';

/** The terminfo entries that programs ask for to learn about colours, underlines and the clipboard. */
const CAPABILITIES = new Map([
  ['TN', 'xterm-256color'],
  ['name', 'xterm-256color'],
  ['Co', '256'],
  ['colors', '256'],
  ['RGB', '8/8/8'],
  ['Tc', ''],
  ['Smulx', '\x1b[4:%p1%dm'],
  ['Ms', '\x1b]52;%p1%s;%p2%s\x07'],
]);

/** xterm's own report ignores origin mode, and names a column past the edge while a wrap is pending. */
function cursorPosition({ core, grid, cols }: Emulator): string {
  const top = core.coreService.decPrivateModes.origin ? grid.scrollTop : 0;
  return `${Math.max(grid.y - top, 0) + 1};${Math.min(grid.x + 1, cols)}`;
}

/** `name` is the sequence without its numbers. Returns '' when it gets no answer. */
export function answerCsi(emulator: Emulator, theme: Theme, name: string, first: number): string {
  switch (name) {
    case 'c':
    case '>c':
    case '$p':
    case '?$p':
      return emulator.ask(CSI + name.replace(/^[>?]?/, (prefix) => prefix + first));
    case 'n':
      return first === 5 ? `${CSI}0n` : first === 6 ? `${CSI}${cursorPosition(emulator)}R` : '';
    case '?n':
      if (first === 996) return `${CSI}?997;${theme === 'dark' ? 1 : 2}n`;
      return first === 6 ? `${CSI}?${cursorPosition(emulator)}R` : '';
    case '>q':
      return first === 0 ? `${DCS}>|${TERMINAL_NAME}${ST}` : '';
    case 't':
      return first === 18 ? `${CSI}8;${emulator.rows};${emulator.cols}t` : '';
    default:
      return '';
  }
}

/** DECRQSS. xterm reports a fixed pen and cursor shape, and programs probe for true colour with the first. */
function answerSetting(emulator: Emulator, setting: string): string {
  const { fg, bg, extended } = emulator.core._inputHandler._curAttrData;
  if (setting === 'm') return `${DCS}1$r0${sgrParameters(styleOf(fg, bg, extended))}m${ST}`;
  const shape = cursorShape(emulator.core);
  if (setting === ' q' && shape) return `${DCS}1$r${shape} q${ST}`;
  return emulator.ask(`${DCS}$q${setting.slice(0, 3)}${ST}`);
}

/** XTGETTCAP. A name is echoed only when it is short and hexadecimal, as the answer is typed into the program. */
function answerCapability(hexName: string): string {
  if (!/^(?:[\da-f]{2}){1,32}$/i.test(hexName)) return `${DCS}0+r${ST}`;
  const value = CAPABILITIES.get(Buffer.from(hexName, 'hex').toString());
  if (value === undefined) return `${DCS}0+r${hexName}${ST}`;
  return `${DCS}1+r${hexName}${value && `=${Buffer.from(value).toString('hex')}`}${ST}`;
}

export function answerDcs(emulator: Emulator, body: string): string {
  const [, kind, payload = ''] = /^[\d:;]*([$+])q(.*)$/s.exec(body) ?? [];
  if (kind === '$') return answerSetting(emulator, payload);
  if (kind === '+') return payload.split(';', SCREEN_LIMITS.itemsPerSequence).map(answerCapability).join('');
  return '';
}
