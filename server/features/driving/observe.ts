// Follows a session: one look at once, and another whenever something about it may have changed.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, isNull } from 'drizzle-orm';
import { queuedInputs, type SessionRow, sessions } from '@/db/schema';
import { notFound } from '../../platform/access';
import { type Progress, WATCH_PROTOCOL } from '../../platform/host-client';
import type { Parts } from './parts';

/** Output that keeps coming is looked at in batches. */
const LOOK_GAP_MS = 10;

export interface Look {
  row: SessionRow;
  /** Of a terminal that has started, unless only its row was asked for. */
  progress?: Progress;
  /** It has reacted to all that it was sent, and does nothing now. */
  rest: Progress['rest'];
  hasQueue: boolean;
}

/** What is to prompt a look: a change of its row, also its coming to rest, or also any output. */
export type Detail = 'row' | 'rest' | 'output';

export const pendingIn = (sessionId: string): ReturnType<typeof and> =>
  and(eq(queuedInputs.sessionId, sessionId), isNull(queuedInputs.problem));

export async function* observe(
  parts: Parts,
  id: string,
  detail: Detail,
  signal: AbortSignal,
): AsyncIterable<Look> {
  const { db, host, bells } = parts;
  using bell = bells.listen(id, signal);
  let stored: Pick<Look, 'row' | 'hasQueue'> | undefined;

  /** The queue before the rest: an input leaves it only once it has been sent. */
  async function readStored(): Promise<Pick<Look, 'row' | 'hasQueue'>> {
    const hasQueue = detail !== 'row' && (await db.$count(queuedInputs, pendingIn(id))) > 0;
    const [row] = await db.select().from(sessions).where(eq(sessions.id, id));
    if (!row) throw notFound('session', id);
    return { row, hasQueue };
  }

  const readProgress = (): Promise<Progress | undefined> =>
    host.request('progress', { sessionId: id }).catch(async (error: unknown) => {
      // A host that was lost has a successor by now, which rings every bell.
      if ((await host.request('hello', {})).protocol < WATCH_PROTOCOL) throw error;
      return undefined;
    });

  /** False if only the host has had news. */
  async function news(seen: Progress | undefined): Promise<boolean> {
    if (!seen?.isRunning) return bell.rung();
    const watchId = randomUUID();
    let isWatching = true;
    const heard = (): void => void (isWatching && ((isWatching = false), bell.wake()));
    host.request('watch', { sessionId: id, watchId, seen, output: detail === 'output' }).then(heard, heard);
    const hasRung = await bell.rung();
    if (isWatching) host.request('unwatch', { watchId }).catch(() => undefined);
    isWatching = false;
    return hasRung;
  }

  for (;;) {
    const lookedAt = performance.now();
    const { row, hasQueue } = (stored ??= await readStored());
    const isInHost = row.kind === 'terminal' && row.revision > 0;
    const progress = isInHost && detail !== 'row' ? await readProgress() : undefined;
    const byRow = row.activity === 'working' || row.status !== 'running' ? null : row.activity;
    yield { row, progress, hasQueue, rest: isInHost ? (progress?.rest ?? null) : byRow };
    if (signal.aborted) return;
    if ((await news(progress)) || detail !== 'output') stored = undefined;
    if (signal.aborted) return;
    const early = LOOK_GAP_MS - (performance.now() - lookedAt);
    if (detail === 'output' && early > 0) await sleep(early);
  }
}
