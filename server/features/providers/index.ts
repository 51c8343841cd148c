// The model providers that pi is given, and each user's defaults.
import { eq } from 'drizzle-orm';
import { modelDefaults, providers } from '@/db/schema';
import type { ModelDefaults } from '@/lib/contracts/providers';
import { DroverError } from '@/lib/errors';
import { knownProvider } from '@/lib/known-providers';
import type { Provider } from '../../host/chat/protocol';
import type { Platform } from '../../platform';
import { notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import type { Agents } from '../agents';
import { createStore, type Draft, draftOf, named } from './store';

export interface Providers {
  handlers: AreaHandlers<'providers'>;
  /** With their keys in the clear, and this user's defaults. */
  forLaunch(
    userId: string,
  ): Promise<{ providers: Provider[]; model: string | null; thinking: string | null }>;
}

/** pi offers no model without a key, and a server that wants none ignores it. */
const NO_KEY = 'none';

function forPi({ name, api, baseUrl, apiKey, models }: Draft): Provider {
  return {
    name,
    api: api ?? undefined,
    baseUrl: baseUrl ?? undefined,
    apiKey: apiKey ?? (models.length > 0 ? NO_KEY : undefined),
    models: models.map(({ prices, ...model }) => ({
      ...model,
      prices: prices && { cacheRead: prices.input, cacheWrite: prices.input, ...prices },
    })),
  };
}

export function createProviders({ db, deriveKey }: Platform, _agents: Agents): Providers {
  const store = createStore(deriveKey);

  async function defaultsOf(userId: string): Promise<ModelDefaults> {
    const [row] = await db.select().from(modelDefaults).where(eq(modelDefaults.userId, userId));
    return { model: row?.model ?? null, thinking: row?.thinking ?? null };
  }

  function requireComplete({ name, baseUrl, apiKey, models }: Draft): void {
    if (models.length > 0 && !baseUrl)
      throw new DroverError('invalid_input', 'The models have no address.', 'Give it as baseUrl.');
    if (models.length === 0 && !knownProvider(name))
      throw new DroverError('invalid_input', `pi knows no provider ${name}.`, 'Give its address and models.');
    if (!apiKey && !baseUrl) throw new DroverError('invalid_input', `${name} needs a key.`, 'Paste one.');
  }

  const handlers: Providers['handlers'] = {
    'providers.list': async () => ({ items: await store.all(db), nextCursor: null }),

    async 'providers.save'(given, context) {
      const draft = draftOf(given, await store.find(db, given.name));
      requireComplete(draft);
      return context.commit((tx, record) => {
        record({ data: { provider: draft.name } });
        return store.write(tx, draft);
      });
    },

    'providers.delete': ({ name }, context) =>
      context.commit(async (tx, record) => {
        const [gone] = await tx.delete(providers).where(named(name)).returning();
        if (!gone) throw notFound('provider', name);
        record({ data: { provider: gone.name } });
        return { ok: true as const };
      }),

    'providers.defaults': (_, { actor }) => defaultsOf(userIdOf(actor)),

    async 'providers.setDefaults'(given, context) {
      const userId = userIdOf(context.actor);
      const set = { ...(await defaultsOf(userId)), ...given };
      await context.commit(async (tx, record) => {
        await tx
          .insert(modelDefaults)
          .values({ userId, ...set })
          .onConflictDoUpdate({ target: modelDefaults.userId, set });
        record({ data: set });
      });
      return set;
    },
  };

  return {
    handlers,
    async forLaunch(userId) {
      const usable = (await store.all(db)).filter(({ key }) => key !== 'unreadable');
      return { providers: usable.map(forPi), ...(await defaultsOf(userId)) };
    },
  };
}
