// All changes to tasks take turns, across nodes too, each in one transaction with its events and its jobs. So what one reads still
// holds when it writes.
import { sql } from 'drizzle-orm';
import { LOCKS, type Transaction } from '@/db/connection';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { Audit, Context } from '../../platform/actions';
import type { StartedBoss } from '../../platform/boss';
import type { NewEvent } from '../../platform/events';
import { createTurns } from '../../platform/turns';
import { BY_A_PERSON, type Origin, originOf } from '../sessions';

export interface Writer {
  tx: Transaction;
  boss: StartedBoss;
  /** False for a session's token, whose work a person must approve. */
  mayLand: boolean;
  origin: Origin;
  /** Null when Drover acts by itself. */
  userId: string | null;
  /** The event of the action, if there is one. */
  record(audit: Audit): void;
  /** Any other event. */
  tell(event: NewEvent): void;
}

/** `change` must use no connection but its own, and run no program. */
export type Write = <Result>(change: (w: Writer) => Promise<Result>, action?: Context) => Promise<Result>;

export function requireMayLand({ mayLand }: Writer, land: string | undefined): void {
  if (land === 'auto' && !mayLand)
    throw new DroverError(
      'forbidden',
      "A session's token cannot have work landed without review.",
      'Leave `land` out.',
    );
}

function noAction(): never {
  throw new Error('There is no action whose event this could be');
}

export function createWrite({ db, events, cluster, boss: startBoss }: Platform): Write {
  const inTurn = createTurns();
  return async <Result>(change: (w: Writer) => Promise<Result>, action?: Context) => {
    const boss = await startBoss();
    const mayLand = action?.actor.permissions.includes('approvals:write') ?? true;
    const origin = action ? await originOf(db, action.actor) : BY_A_PERSON;
    const userId = action?.actor.userId ?? null;
    async function locked(tx: Transaction, record: Writer['record'], tell: Writer['tell']): Promise<Result> {
      if (!cluster.isAlone) await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.tasks})`);
      return change({ tx, boss, mayLand, origin, userId, record, tell });
    }
    return inTurn('tasks', () =>
      action ? action.commit(locked) : events.commit((tx, tell) => locked(tx, noAction, tell)),
    );
  };
}
