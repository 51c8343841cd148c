// Where a key moves in the tree, as in the ARIA tree pattern.
import { folderOf } from '../paths';
import type { Row } from './use-rows';

const PAGE_ROWS = 15;

/** The index of the row to go to; undefined if the key does not move. */
export function rowAfterKey(rows: Row[], index: number, key: string): number | undefined {
  const within = (wanted: number): number => Math.min(Math.max(wanted, 0), rows.length - 1);
  const row = rows[index];
  switch (key) {
    case 'ArrowDown':
      return within(index + 1);
    case 'ArrowUp':
      return within(index - 1);
    case 'PageDown':
      return within(index + PAGE_ROWS);
    case 'PageUp':
      return within(index - PAGE_ROWS);
    case 'Home':
      return 0;
    case 'End':
      return rows.length - 1;
    case 'ArrowRight':
      return folderOf(rows[index + 1]?.path ?? '') === row?.path ? index + 1 : index;
    case 'ArrowLeft':
      return row?.depth ? rows.findIndex(({ path }) => path === folderOf(row.path)) : index;
    default:
      return undefined;
  }
}

/** The first row from `start` on, wrapping around, whose name begins with what was typed. */
export function rowStartingWith(rows: Row[], start: number, typed: string): number | undefined {
  const matches = rows.flatMap(({ name }, index) =>
    name.toLowerCase().startsWith(typed.toLowerCase()) ? index : [],
  );
  return matches.find((index) => index >= start) ?? matches[0];
}
