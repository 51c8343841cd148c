// HTTP for the services: by the proxy and certificates of the user's shell, with no redirects and no token in an error.
import { EnvHttpProxyAgent, fetch, type RequestInit, type Response } from 'undici';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Env } from '../../../platform/login-env';
import { authorities } from '../../../platform/web-request';
import { Failure, type FailureKind } from '../messenger';
import { clip } from '../text/spans';
import { redact } from './redact';

export const REQUEST_MS = 20_000;
const DOWNLOAD_MS = 120_000;
const PROBLEM_CHARS = 300;
/** No request can have left. */
const NEVER_SENT =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(NET|HOST)UNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|SSL|TLS/;

export interface Wire {
  dispatcher: EnvHttpProxyAgent;
  fetch(url: string | URL, init?: RequestInit): Promise<Response>;
  /** `said` is the service's own words. */
  failure(kind: FailureKind, words: string, said?: string, pauseMs?: number): Failure;
  /** For a request that got no answer that could be read. */
  noAnswer(error: unknown): Failure;
  download(url: string, headers?: Record<string, string>): Promise<Buffer>;
}

export function tooLarge(): Failure {
  return new Failure('refused', `A file can have ${formatBytes(LIMITS.channelFileBytes)} at most.`);
}

async function dispatcherFor(env: Env): Promise<EnvHttpProxyAgent> {
  const [httpProxy, httpsProxy, noProxy] = ['http_proxy', 'https_proxy', 'no_proxy'].map(
    (name) => env[name] ?? env[name.toUpperCase()] ?? '',
  );
  const tls = { ca: await authorities(env) };
  try {
    return new EnvHttpProxyAgent({
      httpProxy,
      httpsProxy,
      noProxy,
      allowH2: false,
      connect: tls,
      requestTls: tls,
    });
  } catch {
    // Not its words, which may quote the proxy's password.
    throw new DroverError(
      'invalid_config',
      "HTTP_PROXY or HTTPS_PROXY in the server's login shell is not a proxy's URL.",
      'Write it as http://HOST:PORT, and restart Drover.',
    );
  }
}

export async function createWire(title: string, tokens: string[], env: Env): Promise<Wire> {
  const dispatcher = await dispatcherFor(env);
  const wire: Wire = {
    dispatcher,
    fetch: (url, init) =>
      fetch(url, {
        ...init,
        dispatcher,
        redirect: 'manual',
        signal: init?.signal ?? AbortSignal.timeout(REQUEST_MS),
      }),

    failure(kind, words, said, pauseMs) {
      const quoted = said && clip(redact(said, tokens).replace(/[\s\p{Cc}]+/gu, ' '), PROBLEM_CHARS);
      return new Failure(kind, quoted ? `${words} (${quoted.toWellFormed()})` : words, pauseMs);
    },

    noAnswer(error) {
      if (error instanceof Failure) return error;
      const code = codeOf(error);
      // A parser's message quotes a few characters, which may be too few to be known as a token's.
      const said = code ?? (error instanceof SyntaxError ? 'not JSON' : messageOf(error));
      const kind = NEVER_SENT.test(code ?? '') ? 'passing' : 'unanswered';
      return wire.failure(kind, `${title} gave no usable answer. Check the server's network.`, said);
    },

    async download(url, headers) {
      try {
        const response = await wire.fetch(url, { headers, signal: AbortSignal.timeout(DOWNLOAD_MS) });
        if (!response.ok) {
          await response.body?.cancel();
          const kind = response.status === 429 || response.status >= 500 ? 'passing' : 'refused';
          throw wire.failure(kind, `${title} did not hand the file over.`, `HTTP ${response.status}`);
        }
        const chunks: Uint8Array[] = [];
        let size = 0;
        for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
          if ((size += chunk.length) > LIMITS.channelFileBytes) throw tooLarge();
          chunks.push(chunk);
        }
        return Buffer.concat(chunks);
      } catch (error) {
        throw wire.noAnswer(error);
      }
    },
  };
  return wire;
}
