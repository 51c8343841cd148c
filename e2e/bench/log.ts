// A coloured log like a server's: the same bytes in every run.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const MB = 1_000_000;
export const LAST_LINE = 'end of the log';

const LEVELS = ['32mINFO ', '36mDEBUG', '32mINFO ', '33mWARN ', '1;31mERROR'];

function line(number: number): string {
  const noise = Math.imul(number, 0x9e3779b1) >>> 0;
  const time = new Date(Date.UTC(2020, 0, 1) + number * 37).toISOString();
  const path = `/items/${noise.toString(16)}`;
  return `\x1b[90m${time}\x1b[0m \x1b[${LEVELS[noise % LEVELS.length]}\x1b[0m request ${number} \x1b[38;5;${noise % 256}m${path}\x1b[0m took ${noise % 997} ms\n`;
}

/** Gives its path, and the number of its last request. */
export function writeLog(dir: string, megabytes: number): { path: string; requests: number } {
  const lines: string[] = [];
  for (let bytes = 0; bytes < megabytes * MB; bytes += lines.at(-1)!.length)
    lines.push(line(lines.length + 1));
  const path = join(dir, `${megabytes}mb.log`);
  writeFileSync(path, `${lines.join('')}${LAST_LINE}\n`);
  return { path, requests: lines.length };
}
