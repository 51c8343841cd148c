// The end of a request that waits.
import { DroverError } from '@/lib/errors';

const HEALTH_MS = 2000;

export interface Deadline extends Disposable {
  /** Fires when the time is up, the caller has gone, or the wait is over. */
  signal: AbortSignal;
  end(): void;
  /** A caller whose token has ended meanwhile gets no answer. */
  requireCaller(): void;
}

export function deadline(caller: AbortSignal, seconds: number): Deadline {
  const over = new AbortController();
  const end = (): void => over.abort();
  const timer = setTimeout(end, seconds * 1000);
  caller.addEventListener('abort', end);
  if (caller.aborted || seconds === 0) end();
  return {
    signal: over.signal,
    end,
    requireCaller() {
      if (caller.aborted)
        throw new DroverError(
          'unauthenticated',
          'Your access ended or changed during the wait.',
          'Ask again, or log in again.',
        );
    },
    [Symbol.dispose]() {
      clearTimeout(timer);
      caller.removeEventListener('abort', end);
      end();
    },
  };
}

/** For a check of health, where no answer is an answer too. */
export async function succeedsSoon(work: Promise<unknown>): Promise<boolean> {
  const { promise, resolve } = Promise.withResolvers<boolean>();
  const timer = setTimeout(resolve, HEALTH_MS, false);
  work.then(
    () => resolve(true),
    () => resolve(false),
  );
  return promise.finally(() => clearTimeout(timer));
}
