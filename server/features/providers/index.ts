// The model providers that pi is given, and each user's defaults.
import { providers } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import type { ProviderSettings } from '@/lib/contracts/providers';
import { DroverError } from '@/lib/errors';
import { knownProvider } from '@/lib/known-providers';
import type { Provider } from '../../platform/host-client';
import type { Platform } from '../../platform';
import { notFound, userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { explain } from '../../platform/errors';
import type { Agents } from '../agents';
import type { Catalogue } from './ask-pi';
import { defaultsOf, dropDefaults, setDefaults } from './defaults';
import { createPi } from './pi';
import { createStore, type Draft, draftOf, named, NO_KEY } from './store';
import { createTrials } from './trial';
import { usableModels } from './usable-models';

export { dropDefaults } from './defaults';
export { cleanKey } from './pasted';
export { hasProvider } from './store';
export { whyNoAnswer } from './trial/no-answer';

/** Providers that are not saved here, and whose address depends on the node: those of pods. */
export interface Lender {
  /** Every name that it holds, with the models that can be used now. */
  offers(): Promise<Pick<Draft, 'name' | 'models' | 'pod'>[]>;
  /** Rejects if `chosen` is its own and cannot be reached. With `mayChange`, the others are made ready too. */
  lend(chosen: string | null, mayChange: boolean): Promise<Provider[]>;
}

export interface Providers {
  handlers: AreaHandlers<'providers'>;
  /** With their keys in the clear, and this user's defaults. In a terminal, pi changes its model by itself. */
  forLaunch(
    userId: string,
    session: { model: string | null; kind: 'chat' | 'terminal' },
  ): Promise<{ providers: Provider[]; model: string | null; thinking: string | null }>;
}

const invalid = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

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

function addressOf({ name, baseUrl }: Draft): string {
  if (baseUrl) return baseUrl;
  throw invalid(`${name} has no address.`, 'Give its baseUrl, such as http://localhost:11434/v1.');
}

export function createProviders(
  { db, deriveKey, loginEnv }: Platform,
  agents: Agents,
  lender: Lender,
): Providers {
  const store = createStore(deriveKey);
  const pi = createPi(loginEnv, agents);
  const trials = createTrials(loginEnv);

  const saved = async (): Promise<Draft[]> => (await store.all(db)).filter(({ key }) => key !== 'unreadable');

  async function usable(): Promise<Draft[]> {
    const lent = (await lender.offers()).filter(({ models }) => models.length > 0);
    return [
      ...(await saved()),
      ...lent.map((one) => ({ ...one, api: null, baseUrl: null, apiKey: undefined })),
    ];
  }

  async function models(refresh = false): Promise<OutputOf<'providers.models'>> {
    const ours = await usable();
    try {
      return usableModels(ours, await pi.catalogue(refresh));
    } catch (error) {
      const { message, hint = '' } = explain(error);
      return {
        ...usableModels(ours, { providers: [], chosen: null, problem: null }),
        problem: `${message} ${hint}`,
      };
    }
  }

  async function knownToPi({ name, baseUrl }: Draft): Promise<Catalogue['providers'][number]> {
    const known = (await pi.catalogue()).providers.find(
      (one) => one.name.toLowerCase() === name.toLowerCase(),
    );
    if (known) return known;
    if (baseUrl) throw invalid(`${name} has no models.`, 'Read them from the endpoint, or give their ids.');
    throw invalid(`pi knows no provider called ${name}.`, 'Check the name, or give its address and models.');
  }

  function requireKey({ name, apiKey, baseUrl }: Draft): void {
    if (!apiKey && !baseUrl)
      throw invalid(`${knownProvider(name)?.label ?? name} needs a key.`, 'Paste one.');
  }

  /** Settings that say nothing stand for the saved ones. */
  async function draftToTry(given: ProviderSettings): Promise<Draft> {
    const old = await store.find(db, given.name);
    const isBare = given.baseUrl === undefined && !given.api && given.models.length === 0;
    return draftOf(isBare && old ? { ...old, apiKey: given.apiKey } : given, old);
  }

  /** Where pi would send a request for this model. */
  async function routeTo(
    draft: Draft,
    wanted?: string,
  ): Promise<{ api: string; baseUrl: string; model: string }> {
    const [first] = draft.models;
    if (first && draft.api) return { api: draft.api, baseUrl: addressOf(draft), model: wanted ?? first.id };
    const known = await knownToPi(draft);
    requireKey(draft);
    const id = wanted ?? (await pi.choiceOf(known.name));
    const like = known.models.find((one) => one.id === id) ?? known.models[0];
    const baseUrl = draft.baseUrl ?? like?.baseUrl.replace(/\/$/, '') ?? '';
    return { api: like?.api ?? '', baseUrl, model: wanted ?? like?.id ?? '' };
  }

  const handlers: Providers['handlers'] = {
    'providers.list': async () => ({ items: await store.all(db), nextCursor: null }),

    async 'providers.save'(given, context) {
      const draft = draftOf(given, await store.find(db, given.name));
      if ((await lender.offers()).some(({ name }) => name === draft.name.toLowerCase()))
        throw invalid(`${draft.name} is the provider of a pod.`, 'Choose another name.');
      if (draft.models.length > 0) addressOf(draft);
      else if (!knownProvider(draft.name)) draft.name = (await knownToPi(draft)).name;
      requireKey(draft);
      return context.commit(async (tx, record) => {
        if (draft.models.length > 0) await dropDefaults(tx, draft.name, draft.models);
        record({ data: { provider: draft.name } });
        return store.write(tx, draft);
      });
    },

    'providers.delete': ({ name }, context) =>
      context.commit(async (tx, record) => {
        const [gone] = await tx.delete(providers).where(named(name)).returning();
        if (!gone) throw notFound('provider', name);
        await dropDefaults(tx, gone.name);
        record({ data: { provider: gone.name } });
        return { ok: true as const };
      }),

    async 'providers.test'({ model, timeoutSeconds, ...given }, { signal }) {
      const draft = await draftToTry(given);
      const route = await routeTo(draft, model);
      const startMs = Date.now();
      const problem = await trials.test({ ...draft, ...route, timeoutSeconds }, signal);
      return {
        ok: !problem,
        model: `${draft.name}/${route.model}`,
        durationMs: Date.now() - startMs,
        problem,
      };
    },

    async 'providers.discover'({ timeoutSeconds, ...given }, { signal }) {
      const draft = await draftToTry(given);
      const api = draft.api ?? 'openai-completions';
      return trials.discover({ ...draft, api, baseUrl: addressOf(draft), timeoutSeconds }, signal);
    },

    'providers.models': ({ refresh }) => models(refresh),

    'providers.status': async () => ({
      ready: (await usable()).some((one) => forPi(one).apiKey) || (await pi.hasModel()),
    }),

    'providers.defaults': (_, { actor }) => defaultsOf(db, userIdOf(actor)),

    async 'providers.setDefaults'(given, context) {
      const isOurs = ({ name, models }: Draft): boolean =>
        models.some(({ id }) => `${name}/${id}` === given.model);
      if (given.model && !(await usable()).some(isOurs)) {
        const { items, problem } = await models();
        if (!items.some(({ id }) => id === given.model))
          throw invalid(
            `pi has no model ${given.model}.`,
            problem ?? 'GET /models lists them, as provider/id.',
          );
      }
      return context.commit(async (tx, record) => {
        const now = await setDefaults(tx, userIdOf(context.actor), given);
        record({ data: now });
        return now;
      });
    },
  };

  return {
    handlers,
    async forLaunch(userId, { model, kind }) {
      const [all, defaults] = await Promise.all([store.all(db), defaultsOf(db, userId)]);
      const own = all.filter(({ key }) => key !== 'unreadable');
      const [chosen] = (model ?? defaults.model ?? '').toLowerCase().split('/');
      // On a node without the shared key, this says so, where pi would only miss the model.
      for (const { name, key } of all)
        if (key === 'unreadable' && name.toLowerCase() === chosen) await store.find(db, name);
      const lent = await lender.lend(model ?? defaults.model, kind === 'terminal');
      return { providers: [...own.map(forPi), ...lent], ...defaults };
    },
  };
}
