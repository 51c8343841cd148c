// `drover mcp`: the MCP tools on standard input and output, for a client that starts its servers itself.
import type { Command } from 'commander';
import { DroverError } from '@/lib/errors';
import type { Backend } from '../mcp/tool';
import { examples, serverOptions } from './options';
import { Place } from './place';
import { Unreachable } from './transport';

function advise(error: unknown): never {
  if (!(error instanceof Unreachable)) throw error;
  const hint = 'It may be restarting, and sessions go on meanwhile. See what has been done, and try again.';
  throw new DroverError(error.code, error.message, hint);
}

/** For each call, so that the server can start later than the client, or come back on another port. */
async function backendFor(command: Command, signal: AbortSignal): Promise<Backend> {
  const place = await Place.of(command);
  const { api, token } = place.connection;
  return {
    call: (name, input) => api.call(name, input, { signal }).catch(advise),
    open: async (name, input) => (await api.open(name, input, { signal }).catch(advise)).body,
    sessionId: token === process.env.DROVER_TOKEN ? process.env.DROVER_SESSION_ID : undefined,
    workspaceId: async () => (await place.here().catch(advise))?.id,
  };
}

export function addMcpCommand(program: Command): void {
  const command = serverOptions(
    program.command('mcp').description("serve Drover's MCP tools on standard input and output"),
  );
  examples(command, 'mcp', 'mcp --server office').action(async () => {
    if (process.stdin.isTTY)
      console.error('This is for an MCP client to start, not for typing. Ctrl-C ends it.');
    const [{ serveStdio }, { createMcpServer, standingIdHere }] = await Promise.all([
      import('@modelcontextprotocol/server/stdio'),
      import('../mcp/server'),
    ]);
    serveStdio(() => createMcpServer((signal) => backendFor(command, signal), standingIdHere()));
  });
}
