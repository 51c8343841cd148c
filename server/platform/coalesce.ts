// Runs a task on demand, one at a time. Any number of demands during a run make one more run.
import { logFailure } from './errors';

export function coalesce(task: () => Promise<unknown>, whenIdle?: () => void): () => void {
  let [running, wanted] = [false, false];
  async function run(): Promise<void> {
    running = true;
    while (wanted) {
      wanted = false;
      await task().catch(logFailure);
    }
    running = false;
    whenIdle?.();
  }
  return () => {
    wanted = true;
    if (!running) void run();
  };
}
