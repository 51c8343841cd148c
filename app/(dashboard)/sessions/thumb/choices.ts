// Finds the ways to answer in the lines of a waiting program's screen.

export interface Choice {
  /** What is typed to take it. */
  keys: string;
  label: string;
}

const MENU_LINE = /^[\s│┃]*(?:([●❯›>→])\s*)?([1-9])[.)]\s+(\S.*)$/;
const YES_OR_NO = /\b(?:(yes\/no)|y(?:es)?\/no?)\b|\(y\)es\/\(n\)o/i;
/** Under a menu come hints and the edge of its box. A list further up is part of what the program wrote. */
const LINES_BELOW_MENU = 8;

/** The last line asks yes or no, and the cursor is after it. */
export function yesOrNo(lines: string[]): Choice[] {
  const last = lines.at(-1)?.trimEnd() ?? '';
  const found = /[?:\])]$/.test(last) && YES_OR_NO.exec(last);
  if (!found) return [];
  return [
    { keys: found[1] ? 'yes' : 'y', label: 'Yes' },
    { keys: found[1] ? 'no' : 'n', label: 'No' },
  ];
}

/** The last list that counts up from 1, if one of its lines is marked as chosen. Without a mark it is prose. */
function menu(lines: string[]): Choice[] {
  let items: (Choice & { marked: boolean; row: number })[] = [];
  for (const [row, line] of lines.entries()) {
    const [, mark, keys, rest] = MENU_LINE.exec(line) ?? [];
    if (!keys || !rest) continue;
    const item = { keys, label: rest.replace(/[│┃]\s*$/, '').trimEnd(), marked: mark !== undefined, row };
    if (keys === '1') items = [item];
    else items = Number(keys) === items.length + 1 ? [...items, item] : [];
  }
  const below = lines.length - 1 - (items.at(-1)?.row ?? 0);
  const isMenu = items.length > 1 && below <= LINES_BELOW_MENU && items.some(({ marked }) => marked);
  return isMenu ? items.map(({ keys, label }) => ({ keys, label })) : [];
}

export function choicesIn(lines: string[]): Choice[] {
  const short = yesOrNo(lines);
  return short.length > 0 ? short : menu(lines);
}
