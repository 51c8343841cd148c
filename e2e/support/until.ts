import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for a condition and gives its value. The limit is for a hang, not a measure of speed. */
export async function until<Value>(
  what: string | (() => string),
  condition: () => Value | Promise<Value>,
  limitMs = 45_000,
): Promise<NonNullable<Exclude<Value, false>>> {
  for (const deadline = Date.now() + limitMs; ; await sleep(20)) {
    const value = await condition();
    if (value) return value as NonNullable<Exclude<Value, false>>;
    if (Date.now() > deadline)
      throw new Error(`Gave up waiting for ${typeof what === 'string' ? what : what()}`);
  }
}
