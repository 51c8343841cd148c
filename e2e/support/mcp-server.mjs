// A far end for tests: a small MCP server. Run as a program, it speaks over stdio.
import { createInterface } from 'node:readline';

const TOOLS = ['look-up', 'drop'].map((name) => ({
  name,
  description: `The ${name} tool`,
  inputSchema: { type: 'object', properties: {} },
}));

export function answer({ id, method, params }) {
  if (id === undefined) return undefined;
  const results = {
    initialize: {
      protocolVersion: params?.protocolVersion,
      capabilities: { tools: {} },
      serverInfo: { name: 'test', version: '1' },
    },
    // In two pages.
    'tools/list': params?.cursor
      ? { tools: TOOLS.slice(1) }
      : { tools: TOOLS.slice(0, 1), nextCursor: 'more' },
    'tools/call': { content: [{ type: 'text', text: `${params?.name} has the key ${process.env.KEY}` }] },
    ping: {},
  };
  const result = results[method];
  return {
    jsonrpc: '2.0',
    id,
    ...(result ? { result } : { error: { code: -32601, message: 'Unknown method' } }),
  };
}

if (process.argv[1] === import.meta.filename) {
  for await (const line of createInterface(process.stdin)) {
    const reply = answer(JSON.parse(line));
    if (reply) console.log(JSON.stringify(reply));
  }
}
