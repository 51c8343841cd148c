// Keeps one process of an extension running, and never two. After a crash it waits longer each time.
import type { Declarations } from '@/lib/contracts/extensions';
import { messageOf } from '@/lib/errors';
import type { Child } from './child';

const LONGEST_PAUSE_MS = 60_000;
/** A process that has lasted this long starts the count of crashes anew. */
const HEALTHY_MS = 60_000;

export interface Running {
  child: Child;
  declarations: Declarations;
}

export interface Supervised {
  /** Starts the installed version. It rejects with the reason, and then leaves no process. */
  start(): Promise<Running>;
  isWanted(): boolean;
  onRunning(): void;
  onFailure(reason: string): void;
}

/** None after the first, so that a rare crash refuses nobody. */
const pauseAfter = (crashes: number): number =>
  crashes < 2 ? 0 : Math.min(250 * 2 ** crashes, LONGEST_PAUSE_MS);

export class Supervisor {
  running: Running | undefined;
  private turn: Promise<unknown> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private crashes = 0;

  constructor(private readonly subject: Supervised) {}

  get isStarting(): boolean {
    return this.turn !== undefined;
  }

  /** Waits for a start that is under way, but not for one that is yet to come. */
  async ready(): Promise<Running | undefined> {
    while (this.turn) await this.turn;
    return this.running;
  }

  /** Starts or stops the process, as is wanted. */
  settle(): Promise<void> {
    return this.inTurn(async () => {
      clearTimeout(this.timer);
      if (!this.subject.isWanted()) await this.stop();
      else if (!this.running)
        await this.subject.start().then(
          (running) => this.adopt(running),
          (error: unknown) => this.crashed(messageOf(error)),
        );
    });
  }

  /** If `start` rejects, the installed version is started again. */
  async replace(start: () => Promise<Running>): Promise<void> {
    const replaced = this.inTurn(async () => {
      await this.stop();
      const running = await start();
      this.crashes = 0;
      this.adopt(running);
    });
    // Queued at once, so that nobody who waits finds it down between the two.
    await Promise.allSettled([replaced, this.settle()]);
    return replaced;
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = (this.turn ?? Promise.resolve()).then(task).finally(() => {
      if (this.turn === turn) this.turn = undefined;
    });
    const turn: Promise<unknown> = (this.turn = Promise.allSettled([done]));
    return done;
  }

  private async stop(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    await running?.child.stop();
  }

  private adopt(running: Running): void {
    const startedMs = performance.now();
    this.running = running;
    void running.child.ended.then((reason) => {
      if (this.running !== running) return;
      this.running = undefined;
      if (performance.now() - startedMs > HEALTHY_MS) this.crashes = 0;
      this.crashed(reason);
    });
    this.subject.onRunning();
  }

  private crashed(reason: string): void {
    if (!this.subject.isWanted()) return;
    this.subject.onFailure(reason);
    const pauseMs = pauseAfter(++this.crashes);
    if (pauseMs === 0) void this.settle();
    else this.timer = setTimeout(() => void this.settle(), pauseMs).unref();
  }
}
