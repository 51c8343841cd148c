// Printing for people and for programs.
import type { Command } from 'commander';
import type { Session } from '@/lib/contracts/sessions';
import { padToWidth, widest } from './width';

/** Names and messages come from users and agents, and must not drive this terminal. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, ' ');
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
  const widths = (rows[0] ?? []).map((_, column) => widest(rows.map((row) => row[column] ?? '')));
  return rows
    .map((row) =>
      row
        .map((cell, column) => padToWidth(cell, widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function shortId(id: string): string {
  return id.slice(0, 8);
}

/** For a person, beside the output: on standard error, and not under --json. */
export function note(command: Command, text: string): void {
  if (!wantsJson(command)) console.error(printable(text));
}

/** Waits while the reader is behind, so that a long stream does not pile up in memory. */
export async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await new Promise((resolve) => process.stdout.once('drain', resolve));
}

/** One item of a stream: a line of JSON under --json. */
export function printItem(command: Command, item: unknown, text: string): Promise<void> {
  return write(`${wantsJson(command) ? JSON.stringify(item) : printable(text)}\n`);
}

/** In local time, with the date unless it is today's. */
export function clock(time: string): string {
  const date = new Date(time);
  const local = (moment: Date): string =>
    new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000)
      .toISOString()
      .slice(0, 19)
      .replace('T', ' ');
  return local(date).replace(local(new Date()).slice(0, 11), '');
}

export function stateOf({ status, activity, exitCode, unreachable }: Session): string {
  if (status === 'running') return unreachable ? 'unreachable' : `running, ${activity}`;
  return exitCode === null ? status : `${status} (${exitCode})`;
}
