// Requests over node:http. Unlike fetch it loads fast, takes a private authority, and lets a wait last for hours.
import type { IncomingMessage } from 'node:http';
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';
import { type Client, createClient, type HttpRequest } from '@/lib/client';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { routes } from './routes.data';

/** How soon the system starts to probe a silent connection. */
const PROBE_MS = 15_000;

export interface Endpoint {
  url: string;
  token: string;
  /** The one authority to trust, in place of the system's. */
  ca?: string;
}

export interface Answer {
  ok: boolean;
  status: number;
  body: IncomingMessage;
  json(): Promise<unknown>;
}

export interface Extras {
  headers?: Record<string, string>;
  body?: Readable;
  signal?: AbortSignal;
}

export type Api = Client<Answer, Extras>;

export class Unreachable extends DroverError {
  constructor(
    url: string,
    /** Such as ECONNREFUSED. */
    readonly reason: string,
  ) {
    super('unreachable', `Cannot reach Drover at ${url} (${reason}).`);
  }
}

export function lost(url: string, error: unknown): Unreachable {
  return new Unreachable(url, codeOf(error) ?? messageOf(error));
}

function answerOf(url: string, body: IncomingMessage): Answer {
  const status = body.statusCode ?? 0;
  async function json(): Promise<unknown> {
    const text = await new Promise<string>((resolve, reject) => {
      let all = '';
      body.setEncoding('utf8').on('data', (part: string) => (all += part));
      body.on('end', () => resolve(all)).on('error', (error) => reject(lost(url, error)));
    });
    try {
      return JSON.parse(text);
    } catch {
      throw new Unreachable(url, 'something else answers there');
    }
  }
  return { ok: status >= 200 && status < 300, status, body, json };
}

export function send(
  { url, token, ca }: Endpoint,
  path: string,
  { method, headers, body }: HttpRequest,
  extras: Extras = {},
): Promise<Answer> {
  const target = new URL(url.replace(/\/$/, '') + path);
  // Only the one that is needed. An `import` would load fetch's library too.
  const http = createRequire(import.meta.url)(
    target.protocol === 'https:' ? 'node:https' : 'node:http',
  ) as typeof import('node:https');

  return new Promise((resolve, reject) => {
    const request = http.request(target, {
      ...{ method, ca, signal: extras.signal },
      headers: { ...headers, ...extras.headers, ...(token && { authorization: `Bearer ${token}` }) },
    });
    request.on('error', (error) => reject(lost(url, error)));
    request.on('response', (response) => resolve(answerOf(url, response)));
    request.on('socket', (socket) => {
      socket.setKeepAlive(true, PROBE_MS);
      if (!socket.connecting) return;
      const late = setTimeout(() => request.destroy(new Error('no answer')), LIMITS.connectSeconds * 1000);
      socket.once(target.protocol === 'https:' ? 'secureConnect' : 'connect', () => clearTimeout(late));
      socket.once('close', () => clearTimeout(late));
    });
    if (!extras.body) return void request.end(body);
    extras.body.on('error', (error) => (reject(error), request.destroy())).pipe(request);
  });
}

export function apiAt(endpoint: Endpoint): Api {
  return createClient(routes, (path, request, extras?: Extras) => send(endpoint, path, request, extras));
}
