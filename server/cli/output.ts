// Printing for people and for programs.
import type { Command } from 'commander';

/** Names and messages come from users and agents, and must not drive this terminal. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x09\x0b-\x1f\x7f-\x9f]/g, ' ');
}

export function wantsJson(command: Command): boolean {
  return command.opts<{ json?: boolean }>().json ?? false;
}

/** Prints `answer` under --json, and `text` otherwise. */
export function print(command: Command, answer: unknown, text: string): void {
  if (wantsJson(command)) console.log(JSON.stringify(answer, null, 2));
  else if (text) console.log(printable(text));
}

export function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function shortId(id: string): string {
  return id.slice(0, 8);
}
