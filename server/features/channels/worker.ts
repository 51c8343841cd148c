// Work on rows that runs when it is woken, and again when it says so.
import { coalesce } from '../../platform/coalesce';
import { logFailure } from '../../platform/errors';
import { apart } from '../../platform/isolation/scope';

const AFTER_OWN_FAILURE_MS = 2000;

export interface Worker {
  wake(): void;
  /** Resolves once the step under way is over. */
  settled(): Promise<unknown>;
}

/** `step` gives the time until it should run again, if it should. Steps never overlap. */
export function startWorker(signal: AbortSignal, step: () => Promise<number | undefined | void>): Worker {
  let timer: NodeJS.Timeout | undefined;
  let underWay: Promise<unknown> = Promise.resolve();

  async function once(): Promise<void> {
    clearTimeout(timer);
    if (signal.aborted) return;
    const pauseMs = await apart(step).catch((error: unknown) => {
      if (!signal.aborted) logFailure(error);
      return AFTER_OWN_FAILURE_MS;
    });
    if (typeof pauseMs === 'number' && !signal.aborted) timer = setTimeout(wake, pauseMs).unref();
  }

  const wake = coalesce(() => (underWay = once()));
  wake();
  return { wake, settled: () => underWay };
}
