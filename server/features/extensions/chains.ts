// Counts how many handlers have set each other off to cause an event, so that a loop of them ends.
import type { EventRow } from '@/db/schema';

/** A listener that is further behind takes an event for the start of a chain, and the rate limit still holds. */
const REMEMBERED = 10_000;

export class Chains {
  private readonly underWay = new Set<{ actorName: string; depth: number }>();
  private readonly depths = new Map<number, number>();

  /** The events that this actor causes meanwhile are `depth` deep. */
  async during<Result>(actorName: string, depth: number, task: () => Promise<Result>): Promise<Result> {
    const entry = { actorName, depth };
    this.underWay.add(entry);
    return task().finally(() => this.underWay.delete(entry));
  }

  /** Of several calls at once, the shallowest counts, so that a loop never stops a call that is no part of it. */
  note({ id, actorName }: EventRow): void {
    if (this.underWay.size === 0) return;
    const depths = [...this.underWay]
      .filter((call) => call.actorName === actorName)
      .map(({ depth }) => depth);
    if (depths.length > 0) this.depths.set(id, Math.min(...depths));
    if (this.depths.size > REMEMBERED) this.depths.delete(this.depths.keys().next().value ?? 0);
  }

  depthOf(eventId: number): number {
    return this.depths.get(eventId) ?? 0;
  }
}
