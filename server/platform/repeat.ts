// Background work on a timer.
import { setTimeout as sleep } from 'node:timers/promises';
import { logFailure } from './errors';
import { apart } from './isolation/scope';

/** Runs `task` now, and again `pauseMs` after each run, until `stopping` fires. Runs never overlap. */
export function repeat(pauseMs: number, stopping: AbortSignal, task: () => Promise<unknown>): void {
  void (async () => {
    while (!stopping.aborted) {
      await apart(task).catch(logFailure);
      await sleep(pauseMs, undefined, { ref: false });
    }
  })();
}
