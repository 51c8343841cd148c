// Prints figures as a Markdown table, ready for docs/performance.md.
import type { Figure } from './figures';

/** Written so that a ratio which is not a number misses its target. */
export function isMissed({ ratio }: Figure): boolean {
  if (ratio?.atLeast !== undefined) return !(ratio.value >= ratio.atLeast);
  return ratio?.atMost !== undefined && !(ratio.value <= ratio.atMost);
}

function digits(value: number): string {
  return value.toFixed(Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 10 ? 1 : 2);
}

export function printTable(figures: Figure[]): void {
  const contenders = [...new Set(figures.flatMap(({ values }) => Object.keys(values)))];
  const head = ['Figure', ...contenders, 'Ratio', 'Target', 'Met'];
  const rows = figures.map((figure) => {
    const { name, unit, values, ratio } = figure;
    const target = ratio?.atLeast ? `≥ ${ratio.atLeast}` : ratio?.atMost && `≤ ${ratio.atMost}`;
    return [
      name,
      ...contenders
        .map((who) => values[who] ?? '')
        .map((value) => (typeof value === 'number' ? `${digits(value)} ${unit}` : value)),
      ratio ? `${digits(ratio.value)} ${ratio.of}` : '',
      ...(target ? [target, isMissed(figure) ? 'NO' : 'yes'] : ['', '']),
    ];
  });
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  for (const row of [head, widths.map((width) => '-'.repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
}
