// Runs tasks in order, and through any outage. It suits the host's changes, which it keeps until they are confirmed.
import { setTimeout as sleep } from 'node:timers/promises';
import { explain } from './errors';

const RETRY_MS = 500;

export interface PatientQueue {
  add(task: () => Promise<void>): void;
  /** Resolves once all that has been added so far is done. */
  settled(): Promise<unknown>;
}

export function createPatientQueue(stopping: AbortSignal): PatientQueue {
  let queue: Promise<unknown> = Promise.resolve();
  return {
    settled: () => queue,
    add(task) {
      queue = queue.then(async () => {
        while (!stopping.aborted) {
          try {
            return await task();
          } catch (error) {
            if (explain(error).code === 'internal') return;
            await sleep(RETRY_MS);
          }
        }
      });
    },
  };
}
