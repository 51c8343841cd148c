// Keeps the database's picture of each terminal session in step with the host, through restarts and outages.
import { eq } from 'drizzle-orm';
import { type SessionRow, sessions } from '@/db/schema';
import type { Platform } from '../../platform';
import { SYSTEM } from '../../platform/access';
import { type NewEvent, storable } from '../../platform/events';
import type { SessionState } from '../../platform/host-client';
import { createPatientQueue } from '../../platform/patient-queue';
import type { InTurn } from '../../platform/turns';
import { about, runningOn } from './store';

export interface Mirror {
  /** Starting and ending a session take turns with checking it. */
  inTurn: InTurn;
  /** Stores what the host has said, unless something newer is stored. */
  apply(state: SessionState): Promise<void>;
  /** Asks the host about a session that is on record as running. Call it in the session's turn. */
  check(id: string): Promise<void>;
  /** Resolves once everything that the host has said so far is stored. */
  settled(): Promise<unknown>;
}

function eventFor(before: SessionRow, state: SessionState): NewEvent | undefined {
  const { status, exitCode, killed, activity, activityMessage: message, notice } = state;
  const base = { actor: SYSTEM, createdAt: new Date(state.changedAtMs) };
  if (status === 'exited') return { ...base, type: 'session.exited', ...about(before, { exitCode, killed }) };
  if (status === 'lost') return { ...base, type: 'session.lost', ...about(before) };
  if (notice !== before.notice) return { ...base, type: 'session.notice', ...about(before, { notice }) };
  if (activity === before.activity && message === before.activityMessage) return undefined;
  return {
    ...base,
    type: 'session.activity',
    ...about(before, { activity, message, previous: before.activity }),
  };
}

function lost(row: SessionRow): SessionState {
  const { id: sessionId, run, revision, conversationId } = row;
  const nothing = { pid: null, exitCode: null, activityMessage: null, notice: null };
  return {
    ...nothing,
    sessionId,
    run,
    revision,
    conversationId,
    status: 'lost',
    activity: 'idle',
    changedAtMs: Date.now(),
  };
}

export function createMirror({ db, events, host, cluster, stopping }: Platform, inTurn: InTurn): Mirror {
  const queue = createPatientQueue(stopping);

  function apply(given: SessionState): Promise<void> {
    const state = { ...given, activityMessage: given.activityMessage && storable(given.activityMessage) };
    return events.commit(async (tx, record) => {
      const [row] = await tx.select().from(sessions).where(eq(sessions.id, state.sessionId)).for('update');
      const ended = state.status !== 'running';
      if (row?.status !== 'running' || row.run !== state.run || (!ended && state.revision <= row.revision))
        return;

      const { revision, status, pid, exitCode, activity, activityMessage, notice } = state;
      const at = new Date(state.changedAtMs);
      await tx
        .update(sessions)
        .set({
          ...{ revision, status, pid, exitCode, activity, activityMessage, notice },
          conversationId: state.conversationId ?? row.conversationId,
          activityAt: activity === row.activity ? row.activityAt : at,
          endedAt: ended ? at : null,
        })
        .where(eq(sessions.id, row.id));
      const event = eventFor(row, state);
      if (event) record(event);
    });
  }

  async function check(id: string): Promise<void> {
    const [row] = await db.select().from(sessions).where(eq(sessions.id, id));
    if (row?.status !== 'running' || row.pending) return;
    const state = await host.request('describe', { sessionId: id });
    if (state?.run !== row.run) return apply(lost(row));
    return apply(state.status === 'lost' ? { ...lost(row), conversationId: state.conversationId } : state);
  }

  host.changes.subscribe(({ state, confirm }) => queue.add(() => apply(state).then(confirm)));
  host.caughtUp.subscribe(() =>
    queue.add(async () => {
      for (const id of await runningOn(db, cluster.id, 'terminal')) await inTurn(id, () => check(id));
    }),
  );

  return { inTurn, apply, check, settled: queue.settled };
}
