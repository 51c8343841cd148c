// Names what is wrong from a provider's answer. The status is not enough: Google and xAI refuse a key with 400,
// Anthropic reports no credit with 400 and OpenAI with 429, and OpenRouter may put an error in a 200.
import { z } from 'zod';
import type { Finding } from '@/lib/contracts/providers';
import { knownProvider } from '@/lib/known-providers';
import { cleanAddress } from '../pasted';
import type { Reply } from '../../../platform/web-request';

export interface Asked {
  name: string;
  baseUrl: string;
  apiKey: string | undefined;
  model?: string;
}

const SAID_CHARS = 300;
const READ_CHARS = 20_000;
/** So much of a key in a word makes it a quotation. */
const FRAGMENT_CHARS = 6;

const WRONG_KEY =
  /API_KEY_INVALID|(invalid|incorrect)[ _](x-)?api[ _-]key|key (not valid|expired)|no connected db/i;
const NO_CREDIT =
  /insufficient[_ ](quota|credit|balance|funds)|credit[_ ]balance|credits|billing_|budget[_ ](has been )?exceeded|exceeded ?budget|spend(ing)?[_ ]limit|usage limits/i;
const NO_TOOLS = /does not support tools|enable-auto-tool-choice|support tool use|requires --jinja/i;
const NO_MODEL =
  /model_not_found|(invalid|unknown|valid|no such)[ _]model|\bmodels?\b.{0,200}(not found|not exist)|"model: /i;

const text = z.string().optional().catch(undefined);
const errorBody = z.object({
  error: z
    .union([z.string(), z.object({ message: text, code: z.unknown().optional() })])
    .optional()
    .catch(undefined),
  message: text,
  detail: text,
});

/** Providers quote a wrong key, whole or with its middle hidden. */
export function withoutKey(words: string, key: string | undefined): string {
  if (!key) return words;
  const size = Math.min(FRAGMENT_CHARS, key.length);
  const fragments = new Set(
    Array.from({ length: key.length - size + 1 }, (_, at) => key.slice(at, at + size)),
  );
  const quotes = (word: string): boolean =>
    /\*{3}|\.{3}\w/.test(word) || word.split('').some((_, at) => fragments.has(word.slice(at, at + size)));
  return words.replace(/\S+/g, (word) => (quotes(word) ? '[key]' : word));
}

function redirected({ headers }: Reply, { baseUrl, apiKey }: Asked): Finding {
  const to = URL.parse(headers.location ?? '', baseUrl);
  const place = to && /^https?:$/.test(to.protocol) ? to.origin + to.pathname : '';
  const shown = place && withoutKey(place, apiKey) === place ? cleanAddress(place) : null;
  return {
    cause: 'redirect',
    message: `${new URL(baseUrl).host} redirects to ${shown ?? 'another address'}. The key was not sent there.`,
    hint: 'If you trust that address, use it instead. A login page in front of the API has to be turned off for it.',
  };
}

function keyRefused({ name, apiKey }: Asked, who: string): Finding {
  const keysAt = knownProvider(name)?.keysAt;
  const hint = keysAt
    ? `Paste a whole key that has not been revoked. You can make one at ${keysAt}.`
    : 'Paste the key that the server was set up with.';
  return { cause: 'wrong_key', message: apiKey ? `${who} refused the key.` : `${who} wants a key.`, hint };
}

function classify(reply: Reply, status: number, asked: Asked): Finding {
  const { host, port } = new URL(asked.baseUrl);
  const who = knownProvider(asked.name)?.label ?? host;
  const model = asked.model ?? 'the model';
  const says = (pattern: RegExp): boolean => pattern.test(reply.text.slice(0, READ_CHARS));
  const found = (cause: Finding['cause'], message: string, hint: string): Finding => ({
    cause,
    message,
    hint,
  });
  const isPage = says(/^\s*</);

  if (status === 402 || (!isPage && says(NO_CREDIT)))
    return found(
      'no_credit',
      `The account at ${who} has no credit left.`,
      "Add credit, or raise the key's spending limit.",
    );
  if (status === 401 || (!isPage && says(WRONG_KEY))) return keyRefused(asked, who);
  if (status === 429) {
    const seconds = /^\d{1,6}$/.exec(reply.headers['retry-after'] ?? '')?.[0];
    const hint = `Test again in ${seconds ? `${seconds} s` : 'a minute'}. If it lasts, the plan may not include ${model}.`;
    return found('rate_limit', `${who} says that a rate limit has been reached.`, hint);
  }
  if (isPage && status < 500)
    return found(
      'not_json',
      `${host} answered with a web page (status ${status}), and not with JSON.`,
      'Use the address of the API, not of its web interface, and check that no login page is in front of it.',
    );
  if (!isPage && says(NO_TOOLS))
    return found(
      'no_tools',
      `${model} cannot call tools there, and pi needs them.`,
      says(/auto-tool-choice/)
        ? 'Start vLLM with `--enable-auto-tool-choice` and a `--tool-call-parser`.'
        : 'Choose a model that can, or turn on tool calls in the server.',
    );
  if (asked.model && !isPage && says(NO_MODEL)) {
    const pull =
      port === '11434' || asked.name === 'ollama'
        ? `Fetch it with \`ollama pull ${model}\`, or choose`
        : 'Choose';
    return found('unknown_model', `${who} has no model ${model} for you.`, `${pull} one that it offers.`);
  }
  if (status === 403 || says(/FAILED_PRECONDITION/))
    return found(
      'forbidden',
      `${who} does not allow this.`,
      "Check the key's permissions, and that the service is offered in your region.",
    );
  if (status >= 500)
    return found(
      'provider_down',
      `${who} is overloaded or has failed (status ${status}).`,
      'Test again in a moment, or look at its status page or log.',
    );
  if (status === 404 || status === 405 || (status < 300 && !says(/"error"\s*:\s*["{]/)))
    return found(
      reply.json === undefined && status < 300 ? 'not_json' : 'wrong_address',
      `What answers at ${asked.baseUrl} is not this API (status ${status}).`,
      'Check the path of the address, and which API the server speaks.',
    );
  return found(
    'refused',
    `${who} refused the request (status ${status}).`,
    'Check the model, and which API the server speaks.',
  );
}

export function whatIsWrong(reply: Reply, asked: Asked): Finding {
  if (reply.status >= 300 && reply.status < 400) return redirected(reply, asked);
  const { error, message, detail } = errorBody.safeParse([reply.json].flat()[0]).data ?? {};
  const inner = typeof error === 'object' ? error : { message: error, code: undefined };
  const status = reply.status < 300 && Number(inner.code) >= 400 ? Number(inner.code) : reply.status;
  const isPlain = reply.json === undefined && !/^\s*</.test(reply.text);
  const words = (inner.message ?? message ?? detail ?? (isPlain ? reply.text : '')).slice(0, READ_CHARS);
  const said = withoutKey(words, asked.apiKey)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, SAID_CHARS);
  return { ...classify(reply, status, asked), said: said || undefined };
}
