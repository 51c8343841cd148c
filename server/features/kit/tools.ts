// The tools that can be switched, and what agents call them.
import { createHash } from 'node:crypto';
import type { KitRow } from '@/db/schema';
import type { Tool } from '@/lib/contracts/kit';

const BUILT_IN = {
  read: 'Reads text files and images.',
  bash: 'Runs shell commands.',
  edit: 'Replaces text in a file.',
  write: 'Creates or overwrites a file.',
};

/** Models take no longer name, so pi shortens it and adds a hash. */
const PI_NAME_CHARS = 64;
const PI_HASH_CHARS = 8;

export function toolsOf(servers: KitRow<'mcpServer'>[]): Pick<Tool, 'name' | 'description' | 'server'>[] {
  return [
    ...Object.entries(BUILT_IN).map(([name, description]) => ({ name, description, server: null })),
    ...servers.flatMap(({ name: server, details }) =>
      details.tools.map(({ name, description }) => ({ name: `${server}/${name}`, description, server })),
    ),
  ];
}

/** Claude Code keeps hyphens and pi does not, so a tool may go by two names. */
export function agentNames(server: string, tool: string, siblings: string[]): string[] {
  const forPi = (name: string): string => `mcp__${server}__${name}`.replace(/\W/g, '_');
  const plain = forPi(tool);
  const needsHash =
    plain.length > PI_NAME_CHARS || siblings.some((one) => one !== tool && forPi(one) === plain);
  const hash = createHash('sha256').update(`${server}\0${tool}`).digest('hex').slice(0, PI_HASH_CHARS);
  const piName = needsHash ? `${plain.slice(0, PI_NAME_CHARS - PI_HASH_CHARS - 1)}_${hash}` : plain;
  return [...new Set([piName, `mcp__${server}__${tool}`.replace(/[^\w-]/g, '_')])];
}
