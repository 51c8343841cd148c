// Flow control for one viewer. It gets every byte while it keeps up. Once it falls behind it gets fresh screens
// instead, and its scrollback when output has calmed down, so it never holds up the program or another viewer.
import { LIMITS } from '@/lib/limits';
import type { Size } from '@/lib/socket-events';

/** Output on the wire and not yet acknowledged. As JSON at 2 Mbit/s, Ctrl-C waits some 130 ms behind this much. */
export const WINDOW_LENGTH = 24 * 1024;
/** Output held here beyond the window, so that one large redraw does not cost a viewer its place. */
const BACKLOG_LENGTH = 256 * 1024;
const BACKLOG_AGE_MS = 100;
/** This many writes in a row go out at once, which covers an echo and its prompt; more are batched. */
const EAGER_WRITES = 4;
const BATCH_MS = 4;
/** No screen shows more than sixty frames a second. */
const SCREEN_INTERVAL_MS = 16;
/** Output is calm when it stays within the viewer's budget for this long. */
const CALM_MS = 250;
const MIN_CALM_LENGTH = 1024;

export interface ViewerSink {
  snapshot(size: Size, data: string): void;
  output(data: string): void;
  exit(exitCode: number | null): void;
}

export interface SnapshotSource extends Size {
  snapshot(scrollbackLines: number): string;
}

export class Viewer {
  private behind = false;
  private unacknowledged = 0;
  /** The part of that which is the full snapshot, or came before it. It does not count against the window. */
  private allowance = 0;
  private timer: NodeJS.Timeout | undefined;
  private sentAtMs = -Infinity;

  private backlog: string[] = [];
  private backlogLength = 0;
  private blockedAtMs: number | undefined;
  private eagerWrites = 0;

  private screenIsStale = false;
  private calmFromMs = 0;
  private lengthSinceCalmFrom = 0;
  private calmBudget = WINDOW_LENGTH;

  constructor(
    private readonly sink: ViewerSink,
    private readonly source: () => SnapshotSource,
  ) {}

  /** Sends the screen with its scrollback, and live output from there on. */
  sync(): void {
    this.clear();
    this.behind = false;
    this.sendSnapshot(LIMITS.scrollbackLines);
    this.allowance = this.unacknowledged;
  }

  /** The screen changed in a way that output cannot tell, such as its size. */
  refresh(): void {
    this.clear();
    this.behind = this.screenIsStale = true;
    this.calmFromMs = performance.now();
    this.lengthSinceCalmFrom = 0;
    this.pump();
  }

  output(data: string): void {
    if (this.behind) {
      this.lengthSinceCalmFrom += data.length;
      if (this.screenIsStale) return;
      this.screenIsStale = true;
      return this.pump();
    }
    if (this.backlogLength > BACKLOG_LENGTH) return this.fallBehind();
    this.backlog.push(data);
    this.backlogLength += data.length;
    if (performance.now() - this.sentAtMs > 2 * BATCH_MS) this.eagerWrites = 0;
    if (this.eagerWrites++ < EAGER_WRITES || this.backlogLength >= WINDOW_LENGTH / 2) this.pump();
    else if (!this.timer) this.wakeIn(BATCH_MS);
  }

  /** An echo is on its way, and must not wait for a batch. */
  expectEcho(): void {
    this.eagerWrites = 0;
  }

  acknowledge(length: number): void {
    this.unacknowledged = Math.max(0, this.unacknowledged - length);
    this.allowance = Math.max(0, this.allowance - length);
    if (!this.behind && this.unacknowledged === 0) this.calmBudget = WINDOW_LENGTH;
    this.pump();
  }

  /** The program has ended: the viewer gets all that it lacks, whatever its window. */
  finish(exitCode: number | null): void {
    if (this.behind) {
      if (this.screenIsStale) this.sendSnapshot(0);
      this.sync();
    } else {
      this.sendBacklog(Infinity);
      this.clear();
    }
    this.sink.exit(exitCode);
  }

  dispose(): void {
    this.clear();
  }

  private pump(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.behind) this.pumpScreens();
    else this.pumpOutput();
  }

  private pumpOutput(): void {
    this.sendBacklog(WINDOW_LENGTH - (this.unacknowledged - this.allowance));
    if (this.backlog.length === 0) return;
    const now = performance.now();
    this.blockedAtMs ??= now;
    if (now - this.blockedAtMs >= BACKLOG_AGE_MS) this.fallBehind();
    else this.wakeIn(this.blockedAtMs + BACKLOG_AGE_MS - now);
  }

  private pumpScreens(): void {
    if (this.unacknowledged > 0) return;
    const now = performance.now();
    if (now - this.calmFromMs >= CALM_MS) {
      const calm = (this.lengthSinceCalmFrom * CALM_MS) / (now - this.calmFromMs) <= this.calmBudget;
      this.calmFromMs = now;
      this.lengthSinceCalmFrom = 0;
      if (calm) {
        // The small one first: on a slow link the scrollback takes a while.
        if (this.screenIsStale) this.sendSnapshot(0);
        return this.sync();
      }
    }
    if (!this.screenIsStale) this.wakeIn(this.calmFromMs + CALM_MS - now);
    else if (now - this.sentAtMs < SCREEN_INTERVAL_MS) this.wakeIn(this.sentAtMs + SCREEN_INTERVAL_MS - now);
    else this.sendSnapshot(0);
  }

  private fallBehind(): void {
    // It could not take its scrollback at this rate of output, so the next try waits for a lower one.
    if (this.allowance > 0) this.calmBudget = Math.max(MIN_CALM_LENGTH, this.calmBudget / 4);
    this.refresh();
  }

  /** Whole writes only, since each ends between escape sequences. */
  private sendBacklog(room: number): void {
    let data = '';
    let count = 0;
    while (count < this.backlog.length && data.length < room) data += this.backlog[count++];
    if (count === 0) return;
    this.backlog.splice(0, count);
    this.backlogLength -= data.length;
    if (this.backlog.length === 0) this.blockedAtMs = undefined;
    this.sent(data);
    this.sink.output(data);
  }

  private sendSnapshot(scrollbackLines: number): void {
    const source = this.source();
    const data = source.snapshot(scrollbackLines);
    this.screenIsStale = false;
    this.sent(data);
    this.sink.snapshot({ cols: source.cols, rows: source.rows }, data);
  }

  private sent(data: string): void {
    this.unacknowledged += data.length;
    this.sentAtMs = performance.now();
  }

  private wakeIn(ms: number): void {
    this.timer = setTimeout(() => this.pump(), Math.ceil(ms));
  }

  private clear(): void {
    clearTimeout(this.timer);
    this.timer = this.blockedAtMs = undefined;
    this.backlog = [];
    this.backlogLength = 0;
  }
}
