// Keeps each chat within its service's rate.
import type { Pace } from '../messenger';

export class Pacer {
  /** When each chat's allowance will be whole again. */
  private readonly wholeAtMs = new Map<string, number>();

  waitMs(chatId: string, { burst, gapMs }: Pace, nowMs: number): number {
    return Math.max(0, (this.wholeAtMs.get(chatId) ?? 0) - (burst - 1) * gapMs - nowMs);
  }

  spend(chatId: string, { gapMs }: Pace, nowMs: number): void {
    for (const [other, atMs] of this.wholeAtMs) if (atMs <= nowMs) this.wholeAtMs.delete(other);
    this.wholeAtMs.set(chatId, (this.wholeAtMs.get(chatId) ?? nowMs) + gapMs);
  }
}
