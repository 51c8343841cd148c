// A screen for tests that records all that comes out of it.
import type { Theme } from '../../../../lib/contracts/terminal';
import { Screen, type Signal } from '../index';
import { Viewer } from './viewer';

export class Session {
  readonly screen: Screen;
  readonly replies: string[] = [];
  readonly signals: Signal[] = [];

  constructor(cols = 20, rows = 4, theme: Theme = 'dark') {
    const reply = (data: string): void => void this.replies.push(data);
    this.screen = new Screen({ cols, rows, theme, reply, signal: (signal) => this.signals.push(signal) });
  }

  /** Spoils the buffer afterwards, as the host's next read does. */
  write(output: string | Buffer): string {
    const bytes = Buffer.from(output);
    const text = this.screen.write(bytes);
    bytes.fill('!');
    return text;
  }

  /** Reads the host's own xterm. Call it before any output, so that it sees links being opened. */
  watchHost(): Viewer {
    return new Viewer(this.screen['emulator']['terminal']);
  }

  attach(scrollbackLines = Infinity, widths: '6' | '11' = '11'): Viewer {
    return Viewer.create(this.screen.cols, this.screen.rows, widths).write(
      this.screen.snapshot(scrollbackLines),
    );
  }
}
