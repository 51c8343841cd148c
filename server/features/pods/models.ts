// Starting, stopping and clearing the models of a pod.
import { randomBytes } from 'node:crypto';
import { and, eq, inArray } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { type PodModelRow, podModels, type PodRow, pods } from '@/db/schema';
import { type PodPreset, podProvider } from '@/lib/contracts/pods';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Context, Handlers } from '../../platform/actions';
import { dropDefaults } from '../providers';
import { changeModel, inFull, isPodTrouble, look, passPodTrouble } from './looking';
import type { Parts } from './parts';
import { startScript, stopScript } from './scripts';
import { ScriptFailure } from './ssh/failure';
import { about, findModel, findPod, isLive, modelsOf, presentModel } from './store';
import type { Survey } from './survey';
import { doesNotFit, freePort, needsOf, place } from './vllm/placement';
import { PRESETS } from './vllm/presets';
import { type Recipe, recipeFor } from './vllm/recipe';
import { waitFor } from './waiting';
import type { Watch } from './watch';

const conflict = (message: string, hint: string): DroverError => new DroverError('conflict', message, hint);

/** Also removes their logs. The entry of one that has ended may go whether or not the pod answers. */
export async function stopOnPod(
  { ssh }: Parts,
  pod: PodRow,
  models: PodModelRow[],
  force: boolean,
): Promise<void> {
  if (models.length === 0) return;
  await ssh.run(pod, stopScript(models.map(({ id }) => id))).catch((error: unknown) => {
    if (!isPodTrouble(error)) throw error;
    if (force || !models.some(isLive)) return;
    const hint = `${error.hint} If the machine is gone for good, repeat this with force.`;
    throw new DroverError(error.code, error.message, hint);
  });
}

async function removeRows(tx: Transaction, podId: string, models: PodModelRow[]): Promise<void> {
  await tx.delete(podModels).where(
    inArray(
      podModels.id,
      models.map(({ id }) => id),
    ),
  );
  await dropDefaults(
    tx,
    podProvider(podId),
    (await modelsOf(tx, podId)).map(({ name }) => ({ id: name })),
  );
}

function requireReady(pod: PodRow, { vllm, gpuTrouble }: Survey): void {
  if (!vllm) throw conflict(`The pod ${pod.id} has no vLLM yet.`, 'Run its set-up, and wait for the end.');
  if (gpuTrouble)
    throw conflict(`The pod ${pod.id} shows no GPU. nvidia-smi says: ${gpuTrouble}`, 'Check its driver.');
}

export function modelHandlers(
  parts: Parts,
  watch: Watch,
): Handlers<`pods.${'presets' | 'start' | 'stop' | 'clear'}`> {
  const { db, ssh, secrets, inTurn } = parts;

  /** The row is the claim on its GPUs and its port. It is stored first, so that no process goes unrecorded. */
  function claim(pod: PodRow, recipe: Recipe, found: Survey, context: Context): Promise<PodModelRow> {
    const { name, model, reasoning } = recipe;
    return context.commit(async (tx, record) => {
      await tx.select().from(pods).where(eq(pods.id, pod.id)).for('update');
      const isStale = inArray(podModels.status, ['failed', 'lost']);
      await tx.delete(podModels).where(and(eq(podModels.podId, pod.id), eq(podModels.name, name), isStale));
      const others = await modelsOf(tx, pod.id);
      if (others.some((one) => one.name === name))
        throw conflict(
          `The pod ${pod.id} runs a model called ${name} already.`,
          'Stop it, or give this one another name.',
        );
      if (others.length >= LIMITS.podModels)
        throw new DroverError(
          'limit_reached',
          `A pod can have ${LIMITS.podModels} models.`,
          'Stop or clear some.',
        );
      const placed = place(recipe.layouts, found.gpus, others.filter(isLive));
      if (!placed) throw doesNotFit(recipe, found.gpus, others.filter(isLive));
      record(about(pod.id, { model: name, source: model, gpus: placed.gpus }));
      const values = {
        ...{ podId: pod.id, name, model, reasoning, args: recipe.argsFor(placed.layout), gpus: placed.gpus },
        ...{ memoryShare: placed.layout.share, status: 'starting' as const },
        port: freePort(pod.createdAt.getTime(), [...found.ports, ...others.map(({ port }) => port)]),
      };
      return tx.insert(podModels).values(values).returning().then(onlyRow);
    });
  }

  async function keyFor(pod: PodRow): Promise<string> {
    const known = secrets.keyOf(pod);
    if (known) return known;
    if ((await modelsOf(db, pod.id)).some(isLive))
      throw conflict(
        `The key of the models on ${pod.id} cannot be read.`,
        'Stop them all. The next start makes a new one.',
      );
    const key = randomBytes(32).toString('hex');
    await db
      .update(pods)
      .set({ sealedKey: secrets.seal(pod.id, 'key', key) })
      .where(eq(pods.id, pod.id));
    return key;
  }

  async function start(id: string, recipe: Recipe, context: Context): Promise<void> {
    const pod = await findPod(db, id);
    if (pod.sealedHfToken && !secrets.tokenOf(pod))
      throw conflict(
        `The Hugging Face token of ${id} cannot be read.`,
        "Give it again in the pod's settings, or remove it.",
      );
    const found = await look(parts, pod);
    requireReady(pod, found);
    const variables = { VLLM_API_KEY: await keyFor(pod), HF_TOKEN: secrets.tokenOf(pod) };
    const replaced = (await modelsOf(db, id)).filter(({ name }) => name === recipe.name);
    const model = await claim(pod, recipe, found, context);
    try {
      await stopOnPod(parts, pod, replaced, true);
      await ssh.run(pod, startScript(pod, model, variables));
    } catch (error) {
      // If it was the connection that failed, the model may have started all the same. The next look tells.
      if (error instanceof ScriptFailure)
        await changeModel(parts, model, { status: 'failed', message: inFull(error) });
      throw error;
    } finally {
      watch(id);
    }
  }

  return {
    async 'pods.presets'({ id }) {
      const [{ gpus }, live] = [await findPod(db, id), (await modelsOf(db, id)).filter(isLive)];
      const items = [...PRESETS].map(([name, { model, layouts }]): PodPreset => {
        const placed = place(layouts, gpus, live);
        return {
          ...{ name, model, gpus: placed?.gpus ?? [], contextTokens: placed?.layout.contextTokens ?? null },
          problem: placed ? null : `It needs ${needsOf(layouts)}, with nothing else on them.`,
        };
      });
      return { items, nextCursor: null };
    },

    async 'pods.start'({ id, waitSeconds: seconds, ...wish }, context) {
      const recipe = recipeFor(wish);
      await inTurn(id, () => start(id, recipe, context));
      const read = async (): Promise<PodModelRow> => (await findModel(db, id, recipe.name))[1];
      const model = await waitFor(
        parts,
        { seconds, signal: context.signal },
        read,
        ({ status }) => status !== 'starting',
      );
      if (isLive(model)) return presentModel(model);
      const hint = `\`drover pods log ${id} ${model.name}\` shows its log.`;
      throw new DroverError('pod_unavailable', `${model.name} did not start. ${model.message}`, hint);
    },

    'pods.stop': ({ id, name, force }, context) =>
      inTurn(id, async () => {
        const [pod, model] = await findModel(db, id, name);
        await stopOnPod(parts, pod, [model], force);
        await context.commit(async (tx, record) => {
          await removeRows(tx, id, [model]);
          record(about(id, { model: name }));
        });
        // For the memory that it has given back.
        if (!force && isLive(model)) await look(parts, pod).catch(passPodTrouble);
        return { ok: true as const };
      }),

    'pods.clear': ({ id }, context) =>
      inTurn(id, async () => {
        const pod = await findPod(db, id);
        if ((await modelsOf(db, id)).some(isLive)) await look(parts, pod).catch(passPodTrouble);
        const stale = (await modelsOf(db, id)).filter((model) => !isLive(model));
        const cleared = stale.map(({ name }) => name);
        if (stale.length === 0) return (context.nothingChanged(), { cleared });
        await stopOnPod(parts, pod, stale, true);
        return context.commit(async (tx, record) => {
          await removeRows(tx, id, stale);
          record(about(id, { models: cleared }));
          return { cleared };
        });
      }),
  };
}
