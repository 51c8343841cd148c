// The terminal that shows a workspace's services together. It has no program: the host writes its lines.
import { DroverError } from '@/lib/errors';
import type { ProgramListener, Source } from '../program';

/** Cyan, magenta, green, blue and yellow. Red is left to errors. */
const COLORS = [36, 35, 32, 34, 33];

export class Feed implements Source {
  readonly pid = undefined;
  readonly isKilled = true;
  private readonly names: string[] = [];

  constructor(private readonly listener: ProgramListener) {}

  join(name: string): void {
    if (!this.names.includes(name)) this.names.push(name);
  }

  print(name: string, lines: string[]): void {
    const width = Math.max(...this.names.map(({ length }) => length));
    const label = `\x1b[${COLORS[this.names.indexOf(name) % COLORS.length]}m${name.padEnd(width)} │\x1b[m `;
    this.listener.output(Buffer.from(lines.map((line) => `${label}${line}\x1b[m\r\n`).join('')));
  }

  kill(): Promise<void> {
    return Promise.resolve(this.listener.exit(0));
  }

  write(_: Buffer, typing: boolean): void {
    if (typing) throw takesNoInput();
  }

  prompt(): Promise<void> {
    return Promise.reject(takesNoInput());
  }
}

function takesNoInput(): DroverError {
  return new DroverError(
    'conflict',
    'These logs take no input.',
    "Open one service's own log to type in it.",
  );
}
