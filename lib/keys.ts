// Keys by name, such as `enter`, `ctrl-c` or `shift-tab`, and what a terminal sends for each.

const PLAIN = new Map(
  Object.entries({ enter: '\r', tab: '\t', escape: '\x1b', space: ' ', backspace: '\x7f' }),
);
/** The final letter of their sequence. */
const LETTERED = new Map(
  Object.entries({
    ...{ up: 'A', down: 'B', right: 'C', left: 'D', home: 'H', end: 'F' },
    ...{ f1: 'P', f2: 'Q', f3: 'R', f4: 'S' },
  }),
);
const NUMBERED = new Map(
  Object.entries({
    ...{ insert: 2, delete: 3, pageup: 5, pagedown: 6 },
    ...{ f5: 15, f6: 17, f7: 18, f8: 19, f9: 20, f10: 21, f11: 23, f12: 24 },
  }),
);
const ALIASES = new Map(
  Object.entries({ return: 'enter', esc: 'escape', del: 'delete', pgup: 'pageup', pgdn: 'pagedown' }),
);

export const KEY_HELP =
  'enter, tab, escape, space, backspace, delete, insert, up, down, left, right, home, end, pageup, pagedown, ' +
  'f1 to f12, or one character; each also after ctrl-, alt- or shift-';

function withControl(character: string): string | undefined {
  if (character === ' ') return '\0';
  return /^[a-z@[\\\]^_]$/i.test(character) ? String.fromCharCode(character.charCodeAt(0) & 31) : undefined;
}

/** Undefined if there is no such key. `applicationCursor` is a mode that a program sets. */
export function encodeKey(name: string, applicationCursor = false): string | undefined {
  const [, prefix = '', rest = ''] = /^((?:(?:ctrl|alt|shift|c|m)[-+])*)(.+)$/is.exec(name) ?? [];
  const held = prefix.toLowerCase().split(/[-+]/);
  const shift = held.includes('shift');
  const alt = held.includes('alt') || held.includes('m');
  const ctrl = held.includes('ctrl') || held.includes('c');
  const modifiers = 1 + Number(shift) + 2 * Number(alt) + 4 * Number(ctrl);
  const word = rest.toLowerCase().replace(/^(page)[-_]/, '$1');
  const key = ALIASES.get(word) ?? word;

  const letter = LETTERED.get(key);
  if (letter && modifiers > 1) return `\x1b[1;${modifiers}${letter}`;
  if (letter) return `\x1b${applicationCursor || key.startsWith('f') ? 'O' : '['}${letter}`;
  if (NUMBERED.has(key)) return `\x1b[${NUMBERED.get(key)}${modifiers > 1 ? `;${modifiers}` : ''}~`;
  if (key === 'tab' && modifiers === 2) return '\x1b[Z';

  const character = PLAIN.get(key) ?? (/^[^\p{C}]$/u.test(rest) ? rest : undefined);
  const plain = character && (ctrl ? withControl(character) : shift ? character.toUpperCase() : character);
  return plain && (alt ? '\x1b' : '') + plain;
}
