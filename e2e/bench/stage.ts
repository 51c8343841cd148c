// What one scenario has started. Every scenario gets fresh servers, and all is taken down after it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Drover, type DroverOptions } from '../support/drover';
import { type DroverContender, droverContender } from './contenders/drover';
import { type Contender, connect } from './contenders';
import { type PtyContender, ptyContender } from './contenders/pty';
import { startWetty, type WettyContender } from './contenders/wetty';
import type { Shell } from './shell';

export class Stage {
  readonly dir = mkdtempSync(join(tmpdir(), 'drover-bench-'));
  private readonly cleanups: (() => unknown)[] = [() => rmSync(this.dir, { recursive: true, force: true })];

  /** Runs after the scenario, the latest first. */
  defer(cleanup: () => unknown): void {
    this.cleanups.push(cleanup);
  }

  async drover(options?: DroverOptions): Promise<Drover> {
    const drover = new Drover(options);
    this.defer(() => drover.dispose());
    return drover.serve();
  }

  /** All run the same bash with the same home and environment. */
  async contenders(given?: Drover): Promise<[DroverContender, WettyContender, PtyContender]> {
    const drover = given ?? (await this.drover());
    const wetty = await startWetty(this.dir, drover.env, (stop) => this.defer(stop));
    return [await droverContender(drover), wetty, ptyContender(drover.env)];
  }

  /** A new shell of the contender's, at its first prompt. */
  async shell(contender: Contender): Promise<Shell> {
    const shell = await connect(contender);
    this.defer(() => shell.close());
    return shell;
  }

  async clear(): Promise<void> {
    for (let cleanup; (cleanup = this.cleanups.pop());) {
      await Promise.resolve().then(cleanup).catch(console.error);
    }
  }
}
