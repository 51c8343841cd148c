// The colours that a program asks about and changes. A headless xterm keeps none.
import type { Theme } from '../../../lib/contracts/terminal';
import { TERMINAL_COLORS } from '../../../lib/terminal/colors';
import { OSC, ST } from './ansi';
import { SCREEN_LIMITS } from './limits';

const INDEXED_COLORS = 256;
/** OSC 10, 11 and 12. */
const SPECIAL_COLORS = ['foreground', 'background', 'cursor'] as const;

/** Red, green and blue, from 0 to 255. */
type Rgb = number[];

/** The two X11 forms that xterm reads, rounded as it rounds them. */
function parseColor(spec: string): Rgb | undefined {
  const scaled = /^rgb:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})$/i.exec(spec)?.slice(1);
  if (scaled) return scaled.map((hex) => Math.round((parseInt(hex, 16) / (16 ** hex.length - 1)) * 255));
  if (!/^#(?:[\da-f]{3}){1,4}$/i.test(spec)) return undefined;
  const digits = (spec.length - 1) / 3;
  return [0, 1, 2].map((part) => {
    const hex = spec.slice(1 + part * digits, 1 + (part + 1) * digits);
    return parseInt(`${hex}0`.slice(0, 2), 16);
  });
}

const formatColor = (rgb: Rgb): string =>
  `rgb:${rgb.map((part) => part.toString(16).padStart(2, '0').repeat(2)).join('/')}`;

/** The 6x6x6 cube and the grey ramp that follow the 16 named colours. */
function standardColor(index: number): Rgb {
  if (index >= 232) return Array<number>(3).fill(8 + (index - 232) * 10);
  return [36, 6, 1]
    .map((step) => Math.floor((index - 16) / step) % 6)
    .map((level) => level && 55 + level * 40);
}

const isIndex = (text: string): boolean => /^\d+$/.test(text) && Number(text) < INDEXED_COLORS;

/** A colour is named as its sequences name it: `4;1` or `11`. */
export class Palette {
  private readonly changed = new Map<string, Rgb>();

  constructor(readonly theme: Theme) {}

  /** Takes OSC 4, 10, 11 or 12, which may mix questions and changes. Returns the changes alone. */
  setOrReport(command: number, payload: string, terminator: string, reply: (data: string) => void): string {
    let changes = '';
    const apply = (name: string, spec: string, original: Rgb): void => {
      if (spec === '?')
        reply(`${OSC}${name};${formatColor(this.changed.get(name) ?? original)}${terminator}`);
      const rgb = parseColor(spec);
      if (!rgb) return;
      this.changed.set(name, rgb);
      changes += `${OSC}${name};${formatColor(rgb)}${terminator}`;
    };

    const colors = TERMINAL_COLORS[this.theme];
    const items = payload.split(';', 2 * SCREEN_LIMITS.itemsPerSequence);
    if (command === 4) {
      for (let at = 0; at + 1 < items.length; at += 2) {
        if (!isIndex(items[at]!)) continue;
        const index = Number(items[at]);
        apply(`4;${index}`, items[at + 1]!, parseColor(colors.ansi[index] ?? '') ?? standardColor(index));
      }
    } else {
      SPECIAL_COLORS.slice(command - 10).forEach((special, at) => {
        apply(`${command + at}`, items[at] ?? '', parseColor(colors[special]) ?? [0, 0, 0]);
      });
    }
    return changes;
  }

  /** Takes OSC 104, 110, 111 or 112, and returns it in a clean form. */
  restore(command: number, payload: string, terminator: string): string {
    if (command !== 104) this.changed.delete(`${command - 100}`);
    else if (payload === '')
      for (let index = 0; index < INDEXED_COLORS; index++) this.changed.delete(`4;${index}`);
    else {
      const indexes = payload.split(';', SCREEN_LIMITS.itemsPerSequence).filter(isIndex).map(Number);
      for (const index of indexes) this.changed.delete(`4;${index}`);
      return indexes.length > 0 ? `${OSC}104;${indexes.join(';')}${terminator}` : '';
    }
    return `${OSC}${command}${terminator}`;
  }

  /** A viewer's reset leaves its colours, so all are restored first. */
  snapshot(): string {
    const changes = [...this.changed].map(([name, rgb]) => `${name};${formatColor(rgb)}`);
    return ['104', '110', '111', '112', ...changes].map((body) => OSC + body + ST).join('');
  }
}
