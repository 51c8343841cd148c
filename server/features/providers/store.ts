// Providers in the database. A key is encrypted here, and opens only for the address that it was saved with.
import { asc, type SQL, sql } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { type ProviderRow, providers } from '@/db/schema';
import type { Provider, ProviderSettings } from '@/lib/contracts/providers';
import { DroverError } from '@/lib/errors';
import { knownProvider } from '@/lib/known-providers';
import { LIMITS } from '@/lib/limits';
import { createSealer } from '../../platform/sealed';
import type { DeriveKey } from '../../platform/secrets';
import { cleanAddress, cleanKey } from './pasted';

export interface Draft extends Pick<Provider, 'name' | 'api' | 'baseUrl' | 'models'> {
  apiKey: string | undefined;
  /** For one that is not saved, but stands for this pod. */
  pod?: string;
}
export type Stored = Draft & Provider;

export interface ProviderStore {
  all(db: Queryable): Promise<Stored[]>;
  /** Rejects on a node that cannot read its key, so that the key is not taken for missing and dropped. */
  find(db: Queryable, name: string): Promise<Stored | undefined>;
  write(tx: Transaction, draft: Draft): Promise<Stored>;
}

/** pi offers no model without a key, and a server that wants none ignores it. */
export const NO_KEY = 'none';

export const named = (name: string): SQL => sql`lower(${providers.name}) = ${name.toLowerCase()}`;
export const hasProvider = async (db: Queryable, name: string): Promise<boolean> =>
  (await db.$count(providers, named(name))) > 0;
const labelOf = ({ name, baseUrl }: Pick<Draft, 'name' | 'baseUrl'>): string => `${name} ${baseUrl ?? ''}`;

const isKeyFor = ({ name, models }: ProviderSettings, known: string): boolean =>
  models.length === 0 && name.toLowerCase() === known;

/** What was sent, cleaned, and with the stored key if that may be used. */
export function draftOf(given: ProviderSettings, old: Stored | undefined): Draft {
  const address = cleanAddress(given.baseUrl ?? '');
  // Anthropic's client adds the /v1 itself.
  const isAnthropic = given.api ? given.api === 'anthropic-messages' : isKeyFor(given, 'anthropic');
  const baseUrl = address && isAnthropic ? address.replace(/\/v1$/, '') : address;
  const pasted = cleanKey(given.apiKey ?? '');
  const kept = pasted === '' && given.apiKey !== null ? old?.apiKey : undefined;
  if (kept && old?.baseUrl !== baseUrl)
    throw new DroverError(
      'invalid_input',
      'The address has changed, and the stored key is only ever sent to the one that it was saved with.',
      'Give the key again. If the new address needs none, remove the key (apiKey: null).',
    );
  const models = [...new Map(given.models.map((model) => [model.id, model])).values()];
  return {
    name: old?.name ?? knownProvider(given.name)?.name ?? given.name,
    api: given.api ?? (models.length > 0 ? 'openai-completions' : null),
    apiKey: pasted || kept,
    baseUrl,
    models,
  };
}

export function createStore(deriveKey: DeriveKey): ProviderStore {
  const sealer = createSealer(deriveKey, 'providers');

  function open({ sealedKey, updatedAt, ...row }: ProviderRow, how: 'open' | 'peek' = 'open'): Stored {
    const apiKey = sealedKey ? sealer[how](sealedKey, labelOf(row)) : undefined;
    const key = apiKey ? 'stored' : sealedKey ? 'unreadable' : 'none';
    return { ...row, apiKey, key, updatedAt: updatedAt.toISOString() };
  }

  return {
    all: async (db) =>
      (await db.select().from(providers).orderBy(asc(providers.name))).map((row) => open(row, 'peek')),
    find: async (db, name) =>
      (await db.select().from(providers).where(named(name))).map((row) => open(row))[0],
    async write(tx, { apiKey, ...draft }) {
      const sealedKey = apiKey ? sealer.seal(apiKey, labelOf(draft)) : null;
      const row = { ...draft, sealedKey, updatedAt: new Date() };
      await tx.insert(providers).values(row).onConflictDoUpdate({ target: providers.name, set: row });
      if ((await tx.$count(providers)) <= LIMITS.providers) return open(row);
      const message = `There can be ${LIMITS.providers} providers at most.`;
      throw new DroverError('limit_reached', message, 'Delete one that is no longer used.');
    },
  };
}
