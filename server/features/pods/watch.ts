// Keeps an eye on each pod that has a live model. With none, no timer runs.
import { logFailure } from '../../platform/errors';
import { apart } from '../../platform/isolation/scope';
import { isAllWell, look, passPodTrouble } from './looking';
import type { Parts } from './parts';
import { isLive, modelsOf, podNamed } from './store';

const STEADY_MS = 30_000;
/** A model that starts is looked at after half the time that it has taken so far, within these. */
const SOONEST_MS = 200;
const LATEST_MS = 10_000;

export type Watch = (podId: string, afterMs?: number) => void;

export function createWatch(parts: Parts): Watch {
  const { db, cluster, inTurn, stopping } = parts;
  const timers = new Map<string, NodeJS.Timeout>();

  /** Gives the time until the next visit, if one is needed. */
  async function visit(podId: string): Promise<number | undefined> {
    const [pod, live] = [await podNamed(db, podId), (await modelsOf(db, podId)).filter(isLive)];
    if (!pod || live.length === 0 || (await cluster.nodeOf('pod', podId)) !== cluster.id) return undefined;
    if (await isAllWell(parts, pod, live)) return STEADY_MS;
    await look(parts, pod).catch(passPodTrouble);
    const ages = (await modelsOf(db, podId)).flatMap(({ status, createdAt }) =>
      status === 'starting' ? Date.now() - createdAt.getTime() : [],
    );
    return ages.length > 0 ? Math.max(SOONEST_MS, Math.min(LATEST_MS, Math.min(...ages) / 2)) : STEADY_MS;
  }

  const watch: Watch = (podId, afterMs = SOONEST_MS) => {
    clearTimeout(timers.get(podId));
    async function run(): Promise<void> {
      timers.delete(podId);
      if (stopping.aborted) return;
      const nextMs = await apart(() => inTurn(podId, () => visit(podId))).catch((error: unknown) => {
        if (!stopping.aborted) logFailure(error);
        return STEADY_MS;
      });
      if (nextMs !== undefined && !timers.has(podId)) watch(podId, nextMs);
    }
    timers.set(podId, setTimeout(() => void run(), afterMs).unref());
  };
  return watch;
}
