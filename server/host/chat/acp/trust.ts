// In a terminal an agent asks before it runs a folder's hooks, plugins and MCP servers. Over the protocol it does not.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { AgentLaunch } from '../protocol';

const AGENT_SETTINGS = [
  '.claude',
  '.mcp.json',
  '.codex',
  '.gemini',
  '.opencode',
  'opencode.json',
  'opencode.jsonc',
];

export function requireTrust({ trusted, cwd }: AgentLaunch): void {
  const found = !trusted && AGENT_SETTINGS.find((name) => existsSync(join(cwd, name)));
  if (!found) return;
  throw new Error(
    `This project is not trusted, and the agent could run commands from its ${found} without asking. ` +
      'Trust the project and retry, or use a terminal session.',
  );
}
