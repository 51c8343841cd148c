// The official MCP client, connected to a test's Drover.
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';
import type { Drover } from './drover';

async function connect(transport, options = {}) {
  const client = new Client({ name: 'test', version: '1' }, options);
  await client.connect(transport);
  onTestFinished(() => client.close());
  async function raw(name: string, input = {}, more = {}) {
    const { content, isError } = await client.callTool({ name, arguments: input }, more);
    return { text: content[0].text as string, isError };
  }
  return {
    client,
    /** The tool's answer. An error of the tool is thrown. */
    async use(name: string, input = {}, more = {}) {
      const { text, isError } = await raw(name, input, more);
      if (isError) throw new Error(text);
      return JSON.parse(text);
    },
    raw,
  };
}

export function overHttp(drover: Drover, token = drover.token, options = {}) {
  const requestInit = { headers: { authorization: `Bearer ${token}` } };
  return connect(
    new StreamableHTTPClientTransport(new URL(`${drover.url}/api/v1/mcp`), { requestInit }),
    options,
  );
}

export function overStdio(drover: Drover, { cwd = drover.home, env = drover.env } = {}) {
  const [command, ...args] = drover.command;
  return connect(new StdioClientTransport({ command, args: [...args, 'mcp'], cwd, env }));
}
