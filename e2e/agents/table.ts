// The tables of docs/agent-support.md: a row for each check, and a column for each agent.

/** By row, then by column. */
export type Table = Map<string, Map<string, string>>;

export function formatTable(corner: string, table: Table): string {
  const columns = [...new Set([...table.values()].flatMap((row) => [...row.keys()]))];
  const head = [corner, ...columns];
  const rows = [...table].map(([name, row]) => [name, ...columns.map((column) => row.get(column) ?? '')]);
  const widths = head.map((_, at) => Math.max(...[head, ...rows].map((row) => row[at].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`)
    .join('\n');
}

/** The table whose first cell is `corner`. */
export function readTable(markdown: string, corner: string): Table {
  const cellsOf = (line: string) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  const lines = markdown
    .split(/(?:\r?\n){2,}/)
    .map((block) => block.trim().split('\n').map(cellsOf))
    .find(([head]) => head[0] === corner);
  if (!lines) throw new Error(`The docs have no table that starts with "${corner}".`);
  const [[, ...columns], , ...rows] = lines;
  return new Map(
    rows.map(([name, ...cells]) => [name, new Map(cells.map((cell, at) => [columns[at], cell]))]),
  );
}
