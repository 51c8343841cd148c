// CSV that a spreadsheet opens rightly, and in which users' text stays text.

/** `plain` is ours, such as a date, for the spreadsheet to read as what it is. */
export type Cell = string | number | null | { plain: string };
export type Separator = 'comma' | 'semicolon';

/** Without it, Excel reads UTF-8 as the system's old code page. */
export const BOM = '\ufeff';

const FORMULA = /^[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;
/** Such as 007, 1.10, 3-4 and 1e5, which would come out as other numbers or as dates. */
const MISREAD = /^(?!(0|[1-9]\d{0,10})$)\s*\d[\d\s.,:/%e+-]*$/i;

function written(cell: Cell, separator: Separator): string {
  if (cell === null) return '';
  if (typeof cell === 'object') return cell.plain;
  if (typeof cell === 'string')
    return `"${FORMULA.test(cell) || MISREAD.test(cell) ? "'" : ''}${cell.replaceAll('"', '""')}"`;
  const digits = cell.toFixed(9).replace(/\.?0+$/, '');
  return separator === 'comma' ? digits : digits.replace('.', ',');
}

export function csvLine(cells: Cell[], separator: Separator): string {
  return `${cells.map((cell) => written(cell, separator)).join(separator === 'comma' ? ',' : ';')}\r\n`;
}
