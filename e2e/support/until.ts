import { setTimeout as sleep } from 'node:timers/promises';

/** Asking costs the server as much as any request, so a long wait asks less often. */
const pauseAfter = (waitedMs: number) => Math.min(20 + waitedMs / 8, 150);

/** Waits for a condition and gives its value. The limit is for a hang, not a measure of speed. */
export async function until<Value>(
  what: string | (() => string),
  condition: () => Value | Promise<Value>,
  limitMs = 45_000,
): Promise<NonNullable<Exclude<Value, false>>> {
  for (const start = Date.now(); ; await sleep(pauseAfter(Date.now() - start))) {
    const value = await condition();
    if (value) return value as NonNullable<Exclude<Value, false>>;
    if (Date.now() - start > limitMs)
      throw new Error(`Gave up waiting for ${typeof what === 'string' ? what : what()}`);
  }
}
