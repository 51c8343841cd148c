// Tries a provider: asks a model for a few tokens, or the endpoint for its models.
import type { OutputOf } from '@/lib/contracts';
import type { Finding } from '@/lib/contracts/providers';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { LoginEnv } from '../../../platform/login-env';
import { NO_KEY } from '../store';
import { type Asked, whatIsWrong } from './bad-answer';
import { type Dialect, DIALECTS } from './dialects';
import { readModelList } from './model-list';
import { timedOut, whyNoAnswer } from './no-answer';
import { type Reply, request, type Route } from '../../../platform/web-request';

interface Target extends Asked {
  api: string;
  timeoutSeconds: number;
}

export interface Trials {
  test(target: Target & { model: string }, signal: AbortSignal): Promise<Finding | null>;
  discover(target: Target, signal: AbortSignal): Promise<OutputOf<'providers.discover'>>;
}

type Send = (path: string, body?: object) => Promise<Reply>;

/** Looks beside an address that has no API, on the same host and without the key. */
async function addressNearby(
  { baseUrl }: Target,
  { listPath }: Dialect,
  route: Route,
): Promise<string | undefined> {
  const { origin } = new URL(baseUrl);
  const versioned = baseUrl.endsWith('/v1') ? [] : [`${baseUrl}/v1`];
  for (const guess of new Set([...versioned, `${origin}/v1`, `${origin}/api/v1`, origin])) {
    if (guess === baseUrl) continue;
    const reply = await request(guess + listPath, route).catch(() => undefined);
    if (reply?.json !== undefined && (reply.status === 401 || readModelList(reply.json))) return guess;
  }
  return undefined;
}

async function explain(reply: Reply, target: Target, dialect: Dialect, route: Route): Promise<Finding> {
  const finding = whatIsWrong(reply, target);
  const isLost = finding.cause === 'wrong_address' || finding.cause === 'not_json';
  const baseUrl = isLost && (await addressNearby(target, dialect, route));
  if (!baseUrl) return finding;
  const message =
    baseUrl === `${target.baseUrl}/v1` ? 'The address lacks /v1.' : 'The API is at another path.';
  return { cause: 'wrong_address', message, hint: `Use ${baseUrl}.`, baseUrl };
}

function untestable({ name }: Target): Finding {
  const hint = 'Save it and start a chat, which will show any error.';
  return {
    cause: 'untestable',
    message: `Drover cannot test this kind of login to ${name} by itself.`,
    hint,
  };
}

export function createTrials(loginEnv: LoginEnv): Trials {
  let running = 0;

  /** `talk` gives the reply that it is not content with, if any. */
  async function attempt(
    target: Target,
    hangUp: AbortSignal,
    talk: (send: Send, dialect: Dialect) => Promise<Reply | undefined>,
  ): Promise<Finding | null> {
    const { api, baseUrl, apiKey, timeoutSeconds } = target;
    const dialect = DIALECTS[api];
    // These need more than a key: an account in the address, or the headers of a subscription.
    if (!dialect || !/^https?:[^{]+$/.test(baseUrl) || apiKey?.startsWith('sk-ant-oat'))
      return untestable(target);
    const env = await loginEnv.ofServer();
    if (running >= LIMITS.providerTestsAtOnce)
      throw new DroverError('limit_reached', `${running} tests are running already.`, 'Wait for one to end.');
    const late = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const route = { env, signal: AbortSignal.any([hangUp, late]) };
    const send: Send = (path, body) =>
      request(baseUrl + path, route, dialect.headers(apiKey ?? NO_KEY), body);
    running++;
    try {
      const bad = await talk(send, dialect);
      return bad ? await explain(bad, target, dialect, route) : null;
    } catch (error) {
      return late.aborted ? timedOut(baseUrl, timeoutSeconds) : whyNoAnswer(error, baseUrl);
    } finally {
      running--;
    }
  }

  return {
    test: (target, signal) =>
      attempt(target, signal, async (send, { ask, fields }) => {
        const [path, body] = ask(target.model);
        let reply = await send(path, body);
        // OpenAI's reasoning models take only the newer name, which some other servers ignore.
        if (reply.status === 400 && reply.text.includes('max_completion_tokens') && 'max_tokens' in body)
          reply = await send(path, {
            ...body,
            max_tokens: undefined,
            max_completion_tokens: body.max_tokens,
          });
        const answer = Object(reply.json) as Record<string, unknown>;
        return reply.status < 300 && !answer.error && fields.some((field) => field in answer)
          ? undefined
          : reply;
      }),

    async discover(target, signal) {
      let models: ReturnType<typeof readModelList>;
      const problem = await attempt(target, signal, async (send, { listPath }) => {
        const reply = await send(listPath);
        models = reply.status < 300 ? readModelList(reply.json) : undefined;
        return models ? undefined : reply;
      });
      if (problem || models?.length)
        return { models: models?.slice(0, LIMITS.providerModels) ?? [], problem };
      const hint = 'Load one, as with `ollama pull NAME`, or type its id.';
      return {
        models: [],
        problem: { cause: 'no_models', message: 'The endpoint lists no model that can chat.', hint },
      };
    },
  };
}
