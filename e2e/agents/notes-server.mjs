// An MCP server with one tool.
import { createInterface } from 'node:readline';

const inputSchema = { type: 'object', properties: { word: { type: 'string' } }, required: ['word'] };
const METHODS = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: 'notes', version: '1.0.0' },
  }),
  ping: () => ({}),
  'tools/list': () => ({ tools: [{ name: 'look_up', description: 'Finds a note', inputSchema }] }),
  'tools/call': (call) => ({ content: [{ type: 'text', text: `No note on ${call.arguments.word}` }] }),
};

for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) continue;
  const result = METHODS[method]?.(params);
  const answer = result ? { result } : { error: { code: -32601, message: 'Method not found' } };
  console.log(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
}
