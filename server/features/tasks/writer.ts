// All changes to tasks take turns, each in one transaction with its events and its jobs. So what one reads still
// holds when it writes.
import type { Transaction } from '@/db/connection';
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

export function createWrite({ db, events, boss: startBoss }: Platform): Write {
  const inTurn = createTurns();
  return async (change, action) => {
    const boss = await startBoss();
    const mayLand = action?.actor.permissions.includes('approvals:write') ?? true;
    const origin = action ? await originOf(db, action.actor) : BY_A_PERSON;
    const userId = action?.actor.userId ?? null;
    return inTurn('tasks', () =>
      action
        ? action.commit((tx, record, tell) => change({ tx, boss, mayLand, origin, userId, record, tell }))
        : events.commit((tx, tell) => change({ tx, boss, mayLand, origin, userId, record: noAction, tell })),
    );
  };
}
