// Talks to a model's server through its tunnel.
import { z } from 'zod';
import type { OutputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Reply, request } from '../../../platform/web-request';
import { cleanLine } from './log';

const CHECK_MS = 10_000;
const ANSWER_TOKENS = 512;

const listing = z.object({
  data: z.array(z.object({ id: z.string(), max_model_len: z.int32().positive().nullish() })),
});
const said = z.string().nullish();
const completion = z.object({
  choices: z.array(
    z.object({ message: z.object({ content: said, reasoning: said, reasoning_content: said }) }),
  ),
  usage: z.object({ completion_tokens: z.number() }).nullish(),
});
const refusal = z.object({ message: said, error: z.object({ message: said }).nullish() });

const bearer = (key: string): Record<string, string> => ({ authorization: `Bearer ${key}` });

/** With no variables, so that no proxy is asked for this machine's loopback. */
const get = (url: string, headers?: Record<string, string>): Promise<Reply | undefined> =>
  request(url, { env: {}, signal: AbortSignal.timeout(CHECK_MS) }, headers).catch(() => undefined);

export async function isHealthy(address: string): Promise<boolean> {
  return (await get(`${address}/health`))?.status === 200;
}

/** Undefined unless what listens there takes the key and serves this model. */
export async function describeModel(
  address: string,
  key: string,
  name: string,
): Promise<{ contextLength: number | null } | undefined> {
  const reply = await get(`${address}/v1/models`, bearer(key));
  const found = listing.safeParse(reply?.json).data?.data.find(({ id }) => id === name);
  return found && { contextLength: found.max_model_len ?? null };
}

export async function ask(
  address: string,
  { key, name, prompt }: { key: string; name: string; prompt: string },
  hangUp: AbortSignal,
): Promise<OutputOf<'pods.test'>> {
  const failed = (why: string): DroverError =>
    new DroverError('pod_unavailable', `${name} ${why}`, 'Its log may say why.');
  const late = AbortSignal.timeout(LIMITS.podTestSeconds * 1000);
  const body = { model: name, messages: [{ role: 'user', content: prompt }], max_tokens: ANSWER_TOKENS };
  const startMs = Date.now();
  const route = { env: {}, signal: AbortSignal.any([hangUp, late]) };
  const reply = await request(`${address}/v1/chat/completions`, route, bearer(key), body).catch(() => {
    throw failed(
      late.aborted ? `gave no answer in ${LIMITS.podTestSeconds} seconds.` : 'did not take the request.',
    );
  });
  const { choices, usage } = completion.safeParse(reply.json).data ?? {};
  const { content, reasoning, reasoning_content } = choices?.[0]?.message ?? {};
  if (reply.status !== 200 || !choices?.length) {
    const { message, error } = refusal.safeParse(reply.json).data ?? {};
    throw failed(
      `answered with status ${reply.status}: ${cleanLine(error?.message ?? message ?? reply.text, [key])}`,
    );
  }
  return {
    // A model that thinks may use up all its tokens on that.
    answer: content || reasoning || reasoning_content || '',
    tokens: usage?.completion_tokens ?? null,
    durationMs: Date.now() - startMs,
  };
}
