// A bash seen through a headless xterm. Whatever carries the bytes, time stops when the xterm has parsed them.
import unicode11 from '@xterm/addon-unicode11';
import headless, { type Terminal } from '@xterm/headless';
import { setTimeout as sleep } from 'node:timers/promises';

export const SIZE = { cols: 120, rows: 32 };
const PROMPT = '$';
const HANG_MS = 120_000;
/** A fast typist, and long enough for every contender to have gone quiet. */
const KEY_GAP_MS = 12;
const KEYS_PER_LINE = 50;

/** The same as a `TestViewer`'s, so that parsing costs every contender the same. */
export function createTerminal(): Terminal {
  const terminal = new headless.Terminal({ ...SIZE, allowProposedApi: true, scrollback: 10_000 });
  terminal.loadAddon(new unicode11.Unicode11Addon());
  terminal.unicode.activeVersion = '11';
  return terminal;
}

export class Shell {
  constructor(
    readonly name: string,
    readonly terminal: Terminal,
    readonly link: { isUp(): boolean; close(): void },
  ) {}

  /** Counting up from the cursor's line, into the scrollback. */
  line(above = 0): string {
    const buffer = this.terminal.buffer.active;
    const y = buffer.baseY + buffer.cursorY - above;
    return y < 0 ? '' : buffer.getLine(y)!.translateToString(true).trimEnd();
  }

  /** After a Ctrl-C, the prompt may follow half a line. */
  atPrompt(): boolean {
    return this.line().endsWith(PROMPT);
  }

  /** As a key in a browser: xterm then parses the next output at once, without its timer. */
  type(text: string): void {
    this.terminal.input(text, true);
  }

  /** Gives the time at which `condition` first held after a parse, or Infinity past the limit. */
  when(condition: () => boolean, limitMs: number): Promise<number> {
    if (condition()) return Promise.resolve(performance.now());
    return new Promise((resolve) => {
      const finish = (atMs: number): void => {
        listener.dispose();
        clearTimeout(timer);
        resolve(atMs);
      };
      const listener = this.terminal.onWriteParsed(() => condition() && finish(performance.now()));
      const timer = setTimeout(finish, limitMs, Infinity);
    });
  }

  async until(what: string, condition: () => boolean): Promise<number> {
    const atMs = await this.when(condition, HANG_MS);
    if (atMs === Infinity)
      throw new Error(`${this.name} never showed ${what}. Its line is "${this.line()}".`);
    return atMs;
  }

  async prompt(): Promise<void> {
    await this.until('a prompt', () => this.atPrompt());
  }

  async clear(): Promise<void> {
    this.type('\x0c');
    await this.until('an empty screen', () => this.terminal.buffer.active.cursorY === 0 && this.atPrompt());
  }

  /** Types keys at the prompt, and gives the milliseconds that each took to show. */
  async echoes(count: number): Promise<number[]> {
    const samples: number[] = [];
    for (let key = 1; key <= count; key++) {
      // Uneven, so that keys do not fall in step with anyone's timer.
      await sleep(KEY_GAP_MS * (1 + Math.random()));
      const { cursorX } = this.terminal.buffer.active;
      const echoed = this.until('an echo', () => this.terminal.buffer.active.cursorX > cursorX);
      const fromMs = performance.now();
      this.type('x');
      samples.push((await echoed) - fromMs);
      if (key % KEYS_PER_LINE === 0 || key === count) {
        this.type('\x15');
        await this.prompt();
      }
    }
    return samples;
  }

  /** Prints the log over and over until Ctrl-C, and returns once it shows. */
  async flood(path: string): Promise<void> {
    await this.clear();
    // Not a loop of the shell's, which may miss a Ctrl-C that comes between two commands.
    this.type(`yes '${path}' | xargs cat\r`);
    await this.until('the flood', () => this.line(1).includes(' request '));
  }

  close(): void {
    this.link.close();
  }
}
