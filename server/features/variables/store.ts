// Variables in the database. A secret is encrypted here, and decrypted only for a program that starts.
import { and, asc, eq, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { type VariableRow, variables } from '@/db/schema';
import type { VariableScope } from '@/lib/contracts/variables';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { createSealer } from '../../platform/sealed';
import type { DeriveKey } from '../../platform/secrets';

export interface Scope {
  ownerId: string;
  scope: VariableScope;
  scopeId: string;
}

export interface Stored extends Omit<VariableRow, 'value'> {
  /** Undefined for a secret from before the data folder's `secret` was replaced. */
  value: string | undefined;
  /** Why it is undefined, if that is this node's fault. */
  refusal?: DroverError;
}

export interface VariableStore {
  read(db: Queryable, ...scopes: Scope[]): Promise<Stored[]>;
  write(
    tx: Transaction,
    scope: Scope,
    entries: { name: string; value: string; secret: boolean }[],
  ): Promise<void>;
}

export const within = ({ ownerId, scope, scopeId }: Scope): SQL | undefined =>
  and(eq(variables.ownerId, ownerId), eq(variables.scope, scope), eq(variables.scopeId, scopeId));

const labelOf = ({ scope, scopeId }: Scope, name: string): string => `${scope} ${scopeId} ${name}`;

function requireRoom(all: Stored[]): void {
  const bytes = all.reduce((sum, { name, value = '' }) => sum + Buffer.byteLength(name + value), 0);
  const huge = all.find(({ value = '' }) => Buffer.byteLength(value) > LIMITS.variableBytes);
  if (!huge && all.length <= LIMITS.variables && bytes <= LIMITS.variableScopeBytes) return;
  throw new DroverError(
    'too_large',
    huge
      ? `${huge.name} is over ${formatBytes(LIMITS.variableBytes)}.`
      : `There can be ${LIMITS.variables} variables here, with ${formatBytes(LIMITS.variableScopeBytes)} in all.`,
    'Delete some, or put long values in files.',
  );
}

export function createStore(deriveKey: DeriveKey): VariableStore {
  const sealer = createSealer(deriveKey, 'variables');

  const read: VariableStore['read'] = async (db, ...scopes) => {
    const rows = await db
      .select()
      .from(variables)
      .where(or(...scopes.map(within)))
      .orderBy(asc(variables.name));
    return rows.map((row) => ({
      ...row,
      value: row.secret ? sealer.peek(row.value, labelOf(row, row.name)) : row.value,
      refusal: row.secret ? sealer.refusal() : undefined,
    }));
  };

  return {
    read,
    async write(tx, scope, entries) {
      const rows = entries.map(({ name, value, secret }) => ({
        ...{ ...scope, name, secret },
        value: secret ? sealer.seal(value, labelOf(scope, name)) : value.toWellFormed(),
      }));
      await tx
        .insert(variables)
        .values(rows)
        .onConflictDoUpdate({
          target: [variables.ownerId, variables.scope, variables.scopeId, variables.name],
          set: { value: sql`excluded.value`, secret: sql`excluded.secret`, updatedAt: new Date() },
        });
      requireRoom(await read(tx, scope));
    },
  };
}
