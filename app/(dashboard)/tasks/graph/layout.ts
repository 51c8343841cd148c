// Places tasks in columns from left to right, each after all that it depends on.

export const NODE_PX = { width: 200, height: 44 };
const COLUMN_PX = NODE_PX.width + 56;
const GAP_PX = 12;
/** Between groups of tasks that have nothing to do with each other. */
const GROUP_GAP_PX = 28;

export interface Linked {
  id: string;
  dependsOn: string[];
}

export interface Point {
  /** Of the left edge. */
  x: number;
  /** Of the middle. */
  y: number;
}

export interface Layout {
  places: Map<string, Point>;
  /** `via` is where an edge crosses each column between its ends, clear of the tasks there. */
  edges: { from: string; to: string; via: Point[] }[];
  width: number;
  height: number;
}

/** A task, or the room that its edges need in a later column. */
interface Slot {
  key: string;
  height: number;
  after: string[];
}

/** The sets of tasks that are connected, in the order of their first members. */
function groupsOf(tasks: Linked[]): Linked[][] {
  const leaders = new Map(tasks.map(({ id }) => [id, id]));
  function leaderOf(id: string): string {
    let at = id;
    while (leaders.get(at) !== at) at = leaders.get(at) ?? at;
    leaders.set(id, at);
    return at;
  }
  for (const { id, dependsOn } of tasks)
    for (const other of dependsOn) leaders.set(leaderOf(id), leaderOf(other));
  return [...Map.groupBy(tasks, ({ id }) => leaderOf(id)).values()];
}

function columnsOf(tasks: Linked[]): (id: string) => number {
  const needs = new Map(tasks.map(({ id, dependsOn }) => [id, dependsOn]));
  const known = new Map<string, number>();
  return function columnOf(id: string): number {
    if (!known.has(id)) {
      // The server refuses cycles. This keeps one from hanging the page.
      known.set(id, 0);
      known.set(id, 1 + Math.max(-1, ...(needs.get(id) ?? []).map(columnOf)));
    }
    return known.get(id) ?? 0;
  };
}

/** Tasks with no link to another of those given get no place. */
export function layOut(given: Linked[]): Layout {
  const ids = new Set(given.map(({ id }) => id));
  const tasks = given.map(({ id, dependsOn }) => ({
    id,
    dependsOn: dependsOn.filter((one) => ids.has(one)),
  }));
  const columnOf = columnsOf(tasks);
  const keyOf = (id: string, column: number): string => `${column} ${id}`;
  const middles = new Map<string, number>();
  const pointOf = (id: string, column: number): Point => ({
    x: column * COLUMN_PX,
    y: middles.get(keyOf(id, column)) ?? 0,
  });
  const layout: Layout = { places: new Map(), edges: [], width: 0, height: 0 };

  for (const group of groupsOf(tasks).filter(({ length }) => length > 1)) {
    const columns: Map<string, Slot>[] = [];
    function reserve(id: string, column: number, height: number, after: string[]): void {
      const slot = { key: keyOf(id, column), height, after: after.map((one) => keyOf(one, column - 1)) };
      (columns[column] ??= new Map()).set(id, slot);
    }
    for (const { id, dependsOn } of group) {
      reserve(id, columnOf(id), NODE_PX.height, dependsOn);
      for (const from of dependsOn)
        for (let column = columnOf(from) + 1; column < columnOf(id); column++)
          reserve(from, column, 0, [from]);
    }

    // Each goes as near as it can to the middle of what leads to it, which keeps crossings few.
    const top = layout.height && layout.height + GROUP_GAP_PX;
    const wishOf = ({ after }: Slot): number =>
      after.reduce((sum, key) => sum + (middles.get(key) ?? 0), 0) / (after.length || 1);
    for (const slots of columns.filter(Boolean)) {
      let free = top;
      for (const slot of [...slots.values()].sort((a, b) => wishOf(a) - wishOf(b) || b.height - a.height)) {
        const middle = Math.max(wishOf(slot), free + slot.height / 2);
        middles.set(slot.key, middle);
        free = middle + slot.height / 2 + GAP_PX;
        layout.height = Math.max(layout.height, middle + slot.height / 2);
      }
    }

    layout.width = Math.max(layout.width, (columns.length - 1) * COLUMN_PX + NODE_PX.width);
    for (const { id, dependsOn } of group) {
      layout.places.set(id, pointOf(id, columnOf(id)));
      for (const from of dependsOn) {
        const length = Math.max(0, columnOf(id) - columnOf(from) - 1);
        const via = Array.from({ length }, (_, step) => pointOf(from, columnOf(from) + 1 + step));
        layout.edges.push({ from, to: id, via });
      }
    }
  }
  return layout;
}
