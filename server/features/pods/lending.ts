// Each pod with a running model is a provider. The node that launches an agent reaches it by a tunnel of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import { asc } from 'drizzle-orm';
import { type PodModelRow, type PodRow, pods } from '@/db/schema';
import { podProvider } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { THINKING_LEVELS } from '@/lib/known-providers';
import type { Provider } from '../../platform/host-client';
import { apart } from '../../platform/isolation/scope';
import type { Lender } from '../providers';
import type { Parts } from './parts';
import { modelsOf, type Secrets } from './store';

/** A tunnel that may never be used holds up a launch for this long at most, and is then left alone for a while. */
const SPARE_WAIT_MS = 3000;
const SPARE_RETRY_MS = 60_000;
const LONGEST_ANSWER_TOKENS = 16_384;

/** Gives the key that it asks for. */
export function requireUsable(pod: PodRow, model: PodModelRow, secrets: Secrets): string {
  const key = secrets.keyOf(pod);
  const refusal = (why: string, hint: string): DroverError =>
    new DroverError('pod_unavailable', `${model.name} on the pod ${pod.id} ${why}`, hint);
  if (model.status === 'starting') throw refusal('is still starting.', 'Wait until it runs.');
  if (model.status !== 'running')
    throw refusal(`has ended. ${model.message}`, 'An admin can start it again. Or choose another model.');
  if (!key)
    throw refusal(
      'has a key that this server cannot read.',
      'On a node without the shared key, run `drover node join`. Otherwise start the model again.',
    );
  return key;
}

export function createLender({ db, secrets, tunnels }: Parts): Lender {
  /** The models whose tunnel has failed of late. */
  const failed = new Set<string>();

  async function everything(): Promise<{ pod: PodRow; models: PodModelRow[] }[]> {
    const rows = await db.select().from(pods).orderBy(asc(pods.id));
    const models = rows.length > 0 ? await modelsOf(db) : [];
    return rows.map((pod) => ({ pod, models: models.filter(({ podId }) => podId === pod.id) }));
  }

  const usable = (pod: PodRow, models: PodModelRow[]): PodModelRow[] =>
    secrets.keyOf(pod) ? models.filter(({ status }) => status === 'running') : [];

  async function openSpare(pod: PodRow, model: PodModelRow): Promise<void> {
    if (failed.has(model.id)) return;
    const opened = tunnels.open(pod, model).catch(() => {
      failed.add(model.id);
      setTimeout(() => failed.delete(model.id), SPARE_RETRY_MS).unref();
    });
    await Promise.race([opened, sleep(SPARE_WAIT_MS, undefined, { ref: false })]);
  }

  async function openChosen(pod: PodRow, models: PodModelRow[], name: string): Promise<void> {
    // pi also takes a level as part of the model, as in provider/id:high.
    const bare = name.replace(new RegExp(`:(${THINKING_LEVELS.join('|')})$`), '');
    const model = models.find((one) => one.name === bare);
    if (!model)
      throw new DroverError(
        'pod_unavailable',
        `The pod ${pod.id} runs no model ${bare}.`,
        'An admin can start it. Or choose another model.',
      );
    requireUsable(pod, model, secrets);
    await tunnels.open(pod, model);
  }

  async function providerFor(pod: PodRow, models: PodModelRow[]): Promise<Provider> {
    const offers = models.map(async (model) => ({
      ...{ id: model.name, reasoning: model.reasoning, baseUrl: `${await tunnels.addressOf(model)}/v1` },
      ...(model.contextLength && {
        contextWindow: model.contextLength,
        // vLLM refuses a request whose prompt and longest answer together exceed the context.
        maxTokens: Math.min(LONGEST_ANSWER_TOKENS, Math.ceil(model.contextLength / 4)),
      }),
    }));
    const all = await Promise.all(offers);
    return {
      name: podProvider(pod.id),
      api: 'openai-completions',
      baseUrl: all[0]?.baseUrl,
      apiKey: secrets.keyOf(pod),
      models: all,
    };
  }

  return {
    offers: async () =>
      (await everything()).map(({ pod, models }) => ({
        ...{ name: podProvider(pod.id), pod: pod.id },
        models: usable(pod, models).map(({ name, reasoning }) => ({ id: name, reasoning })),
      })),

    lend: (chosen, mayChange) =>
      apart(async () => {
        const lent = (await everything()).map(async ({ pod, models }) => {
          const [prefix, running] = [`${podProvider(pod.id)}/`, usable(pod, models)];
          const wanted = chosen?.toLowerCase();
          if (wanted?.startsWith(prefix)) await openChosen(pod, models, wanted.slice(prefix.length));
          // Without a provider in the choice, pi may pick any.
          if (mayChange || !wanted?.includes('/'))
            await Promise.all(running.map((model) => openSpare(pod, model)));
          return running.length > 0 ? [await providerFor(pod, running)] : [];
        });
        return (await Promise.all(lent)).flat();
      }),
  };
}
