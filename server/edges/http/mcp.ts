// MCP over streamable HTTP. It keeps no sessions, so a client does not notice a restart.
import { randomUUID } from 'node:crypto';
import {
  createMcpHandler,
  isInitializeRequest,
  isJSONRPCNotification,
  isJSONRPCRequest,
} from '@modelcontextprotocol/server';
import type { ActionName } from '@/lib/contracts';
import { createMcpServer } from '../../mcp/server';
import type { Backend } from '../../mcp/tool';
import { ANONYMOUS, userIdOf } from '../../platform/access';
import type { Caller, RawAnswer, RunAction } from '../../platform/actions';
import { explain } from '../../platform/errors';
import { isServiceTerminal } from '../../platform/host-client';

const SESSION_HEADER = 'mcp-session-id';

/** Before the 2026 protocol, a client cancels a call with a second request and leaves the first one open. */
const underWay = new Map<string, AbortController>();

function backendFor(run: RunAction, caller: Caller, hasEnded: () => boolean): Backend {
  async function act(name: ActionName, input: unknown): Promise<unknown> {
    try {
      caller.signal.throwIfAborted();
      const answer = await run(name, () => input, caller);
      caller.signal.throwIfAborted();
      return answer;
    } catch (error) {
      if (hasEnded()) userIdOf(ANONYMOUS);
      throw caller.signal.aborted ? error : explain(error);
    }
  }
  const call = act as Backend['call'];
  const { kind, id } = caller.actor;
  const sessionId = kind === 'session' && id && !isServiceTerminal(id) ? id : undefined;
  return {
    call,
    sessionId,
    open: async (name, input) => ((await act(name, input)) as RawAnswer).body,
    workspaceId: async () => sessionId && (await call('sessions.get', { id: sessionId })).workspaceId,
  };
}

/** `caller.signal` fires when the answer is over or unwanted, and `ended` when the credential is. */
export async function serveMcp(
  run: RunAction,
  caller: Caller,
  ended: AbortSignal,
  request: Request,
  body: unknown,
): Promise<Response> {
  const keyOf = (id: unknown): string => JSON.stringify([caller.actor.id, caller.header(SESSION_HEADER), id]);
  const cancelled = new AbortController();
  if (isJSONRPCNotification(body) && body.method === 'notifications/cancelled')
    underWay.get(keyOf(body.params?.requestId))?.abort();
  if (isJSONRPCRequest(body) && caller.header(SESSION_HEADER) && !caller.signal.aborted) {
    const key = keyOf(body.id);
    underWay.set(key, cancelled);
    caller.signal.addEventListener('abort', () => underWay.get(key) === cancelled && underWay.delete(key));
  }

  const handler = createMcpHandler(() =>
    createMcpServer((dropped) => {
      const signal = AbortSignal.any([caller.signal, ended, cancelled.signal, dropped]);
      return backendFor(run, { ...caller, signal }, () => ended.aborted);
    }),
  );
  const response = await handler.fetch(request, { parsedBody: body });
  // It only tells apart the request ids of two clients with one token.
  if (isInitializeRequest(body)) response.headers.set(SESSION_HEADER, randomUUID());
  return response;
}
