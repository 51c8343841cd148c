// Lays a conversation's turns out as a list, indented only where it branches.
import type { Turn } from '@/lib/contracts/messages';

export interface TreeRow {
  turn: Turn;
  depth: number;
  /** It is the first turn of a side branch. */
  branches: boolean;
}

/** The current branch, or else the newest, runs straight down; the others hang off it, before it goes on. */
export function layOut(turns: Turn[]): TreeRow[] {
  const known = new Set<string | null>(turns.map(({ id }) => id));
  const children = Map.groupBy(turns, ({ parentId }) => (known.has(parentId) ? parentId : null));
  const rows: TreeRow[] = [];
  // A stack, since a long conversation is deeper than calls may go.
  const waiting: TreeRow[] = [];

  function expand(parentId: string | null, depth: number): void {
    const next = children.get(parentId) ?? [];
    const straight = next.find(({ onPath }) => onPath) ?? next.at(-1);
    if (straight) waiting.push({ turn: straight, depth, branches: false });
    for (const turn of next.toReversed())
      if (turn !== straight) waiting.push({ turn, depth: depth + 1, branches: true });
  }

  expand(null, 0);
  for (let row = waiting.pop(); row; row = waiting.pop()) {
    rows.push(row);
    expand(row.turn.id, row.depth);
  }
  return rows;
}
