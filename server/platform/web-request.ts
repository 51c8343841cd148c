// One request to an outside service, by the proxy and certificates of the user's shell. It follows no redirect.
import { readFile } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import { rootCertificates } from 'node:tls';
import { LIMITS } from '@/lib/limits';
import type { Env } from './login-env';

export interface Reply {
  status: number;
  headers: http.IncomingHttpHeaders;
  text: string;
  /** Undefined if it is not JSON. Of a stream, the first event. */
  json: unknown;
}

export interface Route {
  env: Env;
  signal: AbortSignal;
  /** Of the answer. */
  maxBytes?: number;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(/^data:(.*)/m.exec(text)?.[1] ?? text);
  } catch {
    return undefined;
  }
}

export async function authorities({ NODE_EXTRA_CA_CERTS: path }: Env): Promise<string[] | undefined> {
  const extra = path && (await readFile(path, 'utf8').catch(() => undefined));
  return extra ? [...rootCertificates, extra] : undefined;
}

/** With a body, which may be JSON already, it is a POST. An answer is read only up to the limit. */
export async function request(
  url: string,
  { env, signal, maxBytes = LIMITS.webAnswerBytes }: Route,
  given: Record<string, string> = {},
  body?: object | string,
): Promise<Reply> {
  const client = url.startsWith('https:') ? https : http;
  const agent = new client.Agent({ proxyEnv: env as NodeJS.ProcessEnv, ca: await authorities(env) });
  const headers = { ...given, 'user-agent': 'drover', ...(body && { 'content-type': 'application/json' }) };
  try {
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const options = { method: body ? 'POST' : 'GET', headers, agent, signal };
      client
        .request(url, options, resolve)
        .on('error', reject)
        .end(typeof body === 'string' ? body : JSON.stringify(body));
    });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) break;
      chunks.push(chunk);
    }
    const text = new TextDecoder().decode(Buffer.concat(chunks));
    return { status: response.statusCode ?? 0, headers: response.headers, text, json: parse(text) };
  } finally {
    agent.destroy();
  }
}
