// Each project's store: small texts by key, which its sessions share.
import { and, desc, eq, sql } from 'drizzle-orm';
import { LOCKS, onlyRow, type Queryable, type Transaction } from '@/db/connection';
import { storeEntries, type StoreEntryRow } from '@/db/schema';
import type { StoreEntry } from '@/lib/contracts/store';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { AreaHandlers, Audit, Context } from '../../platform/actions';
import { storable } from '../../platform/events';
import { before, toPage } from '../../platform/paging';
import { createTurns } from '../../platform/turns';
import { requireProject } from '../../platform/visibility';

const NAMED_KEYS = 10;

const present = (row: StoreEntryRow): StoreEntry => ({ ...row, updatedAt: row.updatedAt.toISOString() });
const of = (projectId: string, key?: string): ReturnType<typeof and> =>
  and(eq(storeEntries.projectId, projectId), key === undefined ? undefined : eq(storeEntries.key, key));

function requireVersion(key: string, row: StoreEntryRow | undefined, wanted: number | undefined): void {
  if (wanted === undefined || wanted === (row?.version ?? 0)) return;
  throw new DroverError(
    'conflict',
    row
      ? `${row.updatedBy} has set ${key}, which is now at version ${row.version}.`
      : `${key} has been deleted.`,
    'Read it again, and decide anew.',
  );
}

export function createStore({ db }: Platform): { handlers: AreaHandlers<'store'> } {
  const inTurn = createTurns();

  /** The lock is for other nodes. The turn keeps this one's writers from each holding a connection while they wait. */
  function change<Result>(
    context: Context,
    projectId: string,
    edit: (tx: Transaction, record: (audit: Audit) => void) => Promise<Result>,
  ): Promise<Result> {
    return inTurn(projectId, () =>
      context.commit(async (tx, record) => {
        await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.store}, hashtext(${projectId}))`);
        return edit(tx, record);
      }),
    );
  }

  async function find(
    from: Queryable,
    actor: Actor,
    projectId: string,
    key: string,
  ): Promise<StoreEntryRow | undefined> {
    await requireProject(from, actor, projectId);
    return (await from.select().from(storeEntries).where(of(projectId, key)))[0];
  }

  async function noSuchKey(from: Queryable, projectId: string, key: string): Promise<never> {
    const rows = await from.select({ key: storeEntries.key }).from(storeEntries).where(of(projectId));
    const keys = rows.map((row) => row.key).sort();
    const hint =
      keys.length > 0 ? `There are ${someOf(keys, NAMED_KEYS)}.` : 'It is empty. Set the key first.';
    throw new DroverError('not_found', `The store has no key ${key}.`, hint);
  }

  const handlers: AreaHandlers<'store'> = {
    async 'store.list'({ projectId, prefix = '', limit, cursor }, { actor }) {
      await requireProject(db, actor, projectId);
      const rows = await db
        .select()
        .from(storeEntries)
        .where(
          and(
            of(projectId),
            sql`starts_with(${storeEntries.key}, ${storable(prefix)})`,
            before(storeEntries.version, cursor),
          ),
        )
        .orderBy(desc(storeEntries.version))
        .limit(limit + 1);
      return toPage(rows, limit, (row) => row.version, present);
    },

    'store.get': async ({ projectId, key }, { actor }) =>
      present((await find(db, actor, projectId, key)) ?? (await noSuchKey(db, projectId, key))),

    'store.set': ({ projectId, key, value, ifVersion }, context) =>
      change(context, projectId, async (tx, record) => {
        const old = await find(tx, context.actor, projectId, key);
        requireVersion(key, old, ifVersion);
        if (!old && (await tx.$count(storeEntries, of(projectId))) >= LIMITS.storeKeys)
          throw new DroverError(
            'limit_reached',
            `A project's store can have ${LIMITS.storeKeys} keys.`,
            'Delete some, or keep the data in a file.',
          );
        await tx.delete(storeEntries).where(of(projectId, key));
        const values = { projectId, key, value: storable(value), updatedBy: context.actor.name };
        record({ projectId, data: { key, length: value.length } });
        return present(onlyRow(await tx.insert(storeEntries).values(values).returning()));
      }),

    'store.delete': ({ projectId, key, ifVersion }, context) =>
      change(context, projectId, async (tx, record) => {
        const old = (await find(tx, context.actor, projectId, key)) ?? (await noSuchKey(tx, projectId, key));
        requireVersion(key, old, ifVersion);
        await tx.delete(storeEntries).where(of(projectId, key));
        record({ projectId, data: { key } });
        return { ok: true } as const;
      }),
  };
  return { handlers };
}
