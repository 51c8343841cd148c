// Waits for something about a pod, looking again at each of its events.
import type { Parts } from './parts';

/** Gives the first reading that `isOver`, or the last one when the time is up or the caller has gone. */
export async function waitFor<Reading>(
  { events }: Parts,
  { seconds, signal }: { seconds: number; signal: AbortSignal },
  read: () => Promise<Reading>,
  isOver: (reading: Reading) => boolean,
): Promise<Reading> {
  if (seconds === 0) return read();
  let woken = Promise.withResolvers<void>();
  let isLate = signal.aborted;
  const giveUp = (): void => ((isLate = true), woken.resolve());
  const timer = setTimeout(giveUp, seconds * 1000);
  signal.addEventListener('abort', giveUp);
  const unsubscribe = events.subscribe(({ type }) => type.startsWith('pod.') && woken.resolve());
  try {
    for (;;) {
      woken = Promise.withResolvers();
      const reading = await read();
      if (isLate || isOver(reading)) return reading;
      await woken.promise;
    }
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', giveUp);
    unsubscribe();
  }
}
