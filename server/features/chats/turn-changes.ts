// What each turn has changed in the workspace, by the checkpoints around it.
import { eq } from 'drizzle-orm';
import { type TurnRow, turns } from '@/db/schema';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import type { Checkpoints } from '../checkpoints';
import type { Place } from '../workspaces';
import type { Followers } from './followers';
import { presentTurn } from './store';

export interface TurnChanges {
  /** So that what a person has changed meanwhile is not put down to the turn. */
  beforeTurn(place: Place, sessionId: string): Promise<void>;
  afterTurn(workspaceId: string, turn: TurnRow): void;
  /** Needs the workspace's turn, so never wait for it in the session's. */
  settled(sessionId: string): Promise<void> | undefined;
}

export function createTurnChanges(
  { db }: Platform,
  checkpoints: Checkpoints,
  followers: Followers,
): TurnChanges {
  const underWay = new Map<string, Promise<void>>();

  async function measure(workspaceId: string, { id, sessionId }: TurnRow): Promise<void> {
    const changes = await checkpoints.afterTurn(workspaceId, sessionId);
    if (!changes?.files) return;
    const [turn] = await db.update(turns).set({ changes }).where(eq(turns.id, id)).returning();
    if (turn) followers.tell(sessionId, { type: 'turn', turn: presentTurn(turn) });
  }

  return {
    settled: (sessionId) => underWay.get(sessionId),

    async beforeTurn(place, sessionId) {
      // The checkpoint of the turn before is as good, and this one would take its changes from it.
      if (!underWay.has(sessionId)) await checkpoints.beforeAgentStarts(place, sessionId);
    },

    afterTurn(workspaceId, turn) {
      const work: Promise<void> = measure(workspaceId, turn)
        .catch(logFailure)
        .finally(() => underWay.get(turn.sessionId) === work && underWay.delete(turn.sessionId));
      underWay.set(turn.sessionId, work);
    },
  };
}
