// REST: one route for each action.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import { deleteCookie } from 'hono/cookie';
import { type Action, isRaw } from '@/lib/action';
import { type ActionName, actionNames, actions } from '@/lib/contracts';
import { codeOf, DroverError, ERROR_STATUS, messageOf } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { API_PREFIX, hasJsonBody, pathParams } from '@/lib/route';
import type { Witness } from '../../features/audit';
import type { Users } from '../../features/users';
import { type Actor, ANONYMOUS, userIdOf } from '../../platform/access';
import type { RawAnswer, RunAction } from '../../platform/actions';
import { readUpTo } from '../../platform/bodies';
import { explain, logFailure } from '../../platform/errors';
import { decodeText } from '../../platform/files';
import { timeRequest } from '../../platform/requests';
import {
  addressOf,
  bearerToken,
  credentialOf,
  isSecure,
  loginCookieName,
  requireSameOrigin,
} from '../request';

type HttpContext = Context<{ Bindings: HttpBindings }>;

/** Before login, nobody needs to send more than a name and a password. */
export const PUBLIC_BODY_BYTES = 16 * 1024;

/** Leaves the connection open when reading stops early, so that the refusal can still be sent. */
function bodyOf(request: IncomingMessage): AsyncIterable<Buffer> {
  return {
    [Symbol.asyncIterator]: () => request.iterator({ destroyOnReturn: false }) as AsyncIterator<Buffer>,
  };
}

async function readJson(request: IncomingMessage, maxBytes: number): Promise<object> {
  const tooLarge = (): DroverError =>
    new DroverError(
      'too_large',
      `This request can have ${formatBytes(maxBytes)} at most.`,
      'Send it in parts.',
    );
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge();
  const body = await readUpTo(bodyOf(request), maxBytes, tooLarge);
  try {
    const json: unknown = body.length === 0 ? {} : JSON.parse(decodeText(body, 'The body'));
    if (typeof json === 'object' && json !== null && !Array.isArray(json)) return json;
    throw new Error('it is another kind of value');
  } catch (error) {
    throw new DroverError(
      'invalid_input',
      `The body is not a JSON object: ${messageOf(error)}`,
      'Send one, in UTF-8.',
    );
  }
}

async function readInput(action: Action, c: HttpContext): Promise<object> {
  const maxBytes = action.permission === 'public' ? PUBLIC_BODY_BYTES : LIMITS.jsonBodyBytes;
  const fields = hasJsonBody(action)
    ? await readJson(c.env.incoming, maxBytes)
    : // `?limit=&cursor=` means the same as leaving them out.
      Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== ''));
  return { ...fields, ...c.req.param() };
}

async function sendRaw(
  response: ServerResponse,
  declaredType: string,
  { body, fileName, length, mediaType = declaredType }: RawAnswer,
): Promise<void> {
  response.setHeader('content-type', mediaType);
  // Or nginx would hold back a stream of events.
  response.setHeader('x-accel-buffering', 'no');
  if (length !== undefined) response.setHeader('content-length', length);
  if (fileName) {
    const encoded = encodeURIComponent(fileName.toWellFormed()).replace(
      /['()*]/g,
      (c) => `%${c.charCodeAt(0).toString(16)}`,
    );
    const ascii = fileName.replace(/[^\w. -]/g, '_');
    response.setHeader('content-disposition', `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`);
  }
  await pipeline(body, response).catch((error: unknown) => {
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') logFailure(error);
  });
}

export function createApi(
  run: RunAction,
  users: Users,
  witness: Witness,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  /** For a check that comes before the runner, whose refusals the audit sees by itself. */
  function atTheDoor(name: string, request: IncomingMessage, actor: Actor, check: () => unknown): void {
    try {
      check();
    } catch (error) {
      witness.refused(name, { ...actor, address: addressOf(request) }, error);
      throw error;
    }
  }

  async function serve(name: ActionName, c: HttpContext): Promise<Response> {
    const action: Action = actions[name];
    const { incoming, outgoing } = c.env;
    timeRequest(name, outgoing);
    const isPublic = action.permission === 'public';
    // No other site can make a browser send a bearer token.
    if (!bearerToken(incoming) && !(isPublic && action.method === 'GET'))
      atTheDoor(name, incoming, ANONYMOUS, () => requireSameOrigin(incoming));

    const over = new AbortController();
    outgoing.once('close', () => over.abort());
    const token = isPublic ? undefined : credentialOf(incoming);
    const actor = token ? await users.tokens.identify(token) : ANONYMOUS;
    const isStream = isRaw(action.output);
    let wasCutOff = false;
    function cutOff(): void {
      wasCutOff = true;
      if (isStream) outgoing.destroy();
      else over.abort();
    }
    /** A body can be sent slowly, and a wait is long. */
    async function ifStillAllowed<Value>(value: Value): Promise<Value> {
      if (wasCutOff && actor.keyId) userIdOf(await users.tokens.identify(token, false));
      return value;
    }
    if (token && actor.userId && !over.signal.aborted)
      outgoing.once('close', users.watch(token, actor, cutOff));
    const answer = await run(name, () => readInput(action, c).then(ifStillAllowed), {
      actor,
      address: addressOf(incoming),
      header: (header) => c.req.header(header),
      signal: over.signal,
      body: action.upload && bodyOf(incoming),
    }).finally(() => ifStillAllowed(undefined));

    if (isRaw(action.output)) {
      await sendRaw(outgoing, action.output.mediaType, answer as RawAnswer);
      return RESPONSE_ALREADY_SENT;
    }
    if (name === 'auth.logout')
      deleteCookie(c, loginCookieName(isSecure(incoming)), { secure: isSecure(incoming) });
    return c.json(answer);
  }

  const app = new Hono<{ Bindings: HttpBindings }>().basePath(API_PREFIX);
  // Fixed paths first, so that /sessions/vitals is not read as a session's id.
  const ordered = actionNames.toSorted(
    (a, b) => pathParams(actions[a]).length - pathParams(actions[b]).length,
  );
  for (const name of ordered) app.on(actions[name].method, actions[name].path, (c) => serve(name, c));

  app.all('/mcp', async (c) => {
    const { incoming, outgoing } = c.env;
    // MCP asks for this check with any credential.
    atTheDoor('mcp', incoming, ANONYMOUS, () => requireSameOrigin(incoming));
    const [over, ended] = [new AbortController(), new AbortController()];
    outgoing.once('close', () => over.abort());
    const token = bearerToken(incoming) ?? '';
    const actor = await users.tokens.identify(token);
    atTheDoor('mcp', incoming, actor, () => userIdOf(actor));
    if (!over.signal.aborted)
      outgoing.once(
        'close',
        users.watch(token, actor, () => ended.abort()),
      );
    const body = c.req.method === 'POST' ? await readJson(incoming, LIMITS.jsonBodyBytes) : undefined;
    const caller = {
      actor,
      address: addressOf(incoming),
      header: (name: string) => c.req.header(name),
      signal: over.signal,
    };
    const request = new Request(c.req.url, {
      method: c.req.method,
      headers: c.req.header(),
      signal: over.signal,
    });
    return (await import('./mcp')).serveMcp(run, caller, ended.signal, request, body);
  });

  app.notFound((c) => {
    const error = new DroverError(
      'not_found',
      `There is no route ${c.req.method} ${c.req.path}.`,
      'See /api/docs.',
    );
    return c.json({ error }, 404);
  });
  app.onError((thrown, c) => {
    // Nobody is left to tell.
    if (c.env.outgoing.destroyed) return RESPONSE_ALREADY_SENT;
    const error = explain(thrown);
    return c.json({ error }, ERROR_STATUS[error.code]);
  });

  // Next.js shares this process, and needs the real Request and Response.
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}
