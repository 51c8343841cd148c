// Long waits, which go on through a lost connection or a restart of the server.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { LIMITS } from '@/lib/limits';
import { type Api, connect } from './connect';
import { isOutage } from './failures';
import { note } from './output';

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

/** When a wait of so many seconds is over; with none, never. */
export function deadlineIn(seconds = Infinity): number {
  return performance.now() + seconds * 1000;
}

/** As much of the time that is left as one request may wait. */
export function secondsUntil(deadline: number): number {
  return Math.min(Math.max(deadline - performance.now(), 0) / 1000, LIMITS.waitSeconds);
}

/** `ask` must be safe to repeat. The server is sought afresh each time, since it may come back on another port. */
export async function patiently<Result>(
  command: Command,
  ask: (api: Api) => Promise<Result>,
  deadline = Infinity,
): Promise<Result> {
  for (let pause = FIRST_PAUSE_MS; ;) {
    const askedAt = performance.now();
    try {
      return await ask((await connect(command)).api);
    } catch (error) {
      if (!isOutage(error) || performance.now() >= deadline) throw error;
      // It had been back for a while, so this is a new outage.
      if (performance.now() - askedAt > (LIMITS.connectSeconds + 1) * 1000) pause = FIRST_PAUSE_MS;
      const what = error.code === 'node_offline' ? error.message : 'The server is away.';
      if (pause === FIRST_PAUSE_MS) note(command, `${what} This goes on once it is back.`);
      await sleep(Math.min(pause, secondsUntil(deadline) * 1000));
      pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
    }
  }
}
