// The project's MCP servers, skills and switched-off tools, for an agent of any make.
import { createHash } from 'node:crypto';
import { dirname, isAbsolute, resolve, sep } from 'node:path';
import type { McpServer as AcpMcpServer } from '@agentclientprotocol/sdk/unstable';
import type { Kit, McpServer } from '../protocol';
import type { Agent } from './agent';
import type { Tool } from './tools';

const pairs = (record: Record<string, string>): { name: string; value: string }[] =>
  Object.entries(record).map(([name, value]) => ({ name, value }));

export function canReach({ can }: Agent, { transport }: McpServer): boolean {
  return transport === 'stdio' || can.mcpCapabilities?.[transport] === true;
}

export function toAcpServer(server: McpServer): AcpMcpServer {
  const { name } = server;
  return server.transport === 'stdio'
    ? { name, command: server.command, args: server.args, env: pairs(server.env) }
    : { name, type: server.transport, url: server.url, headers: pairs(server.headers) };
}

export function hashSkills({ skills }: Kit): string | undefined {
  if (!skills.length) return undefined;
  return createHash('sha256').update(JSON.stringify(skills)).digest('base64url').slice(0, 16);
}

/** It follows a prompt whenever the agent does not have the present list. */
export function skillsNote({ skills }: Kit): string {
  if (!skills.length) return '<skills>\nThe skills that were listed earlier are switched off.\n</skills>';
  return [
    '<skills>',
    'This list replaces any earlier one. When a task fits a skill, read its file first and follow it.',
    'If your file tool cannot reach the file, use the shell.',
    ...skills.map((skill) => JSON.stringify(skill)),
    '</skills>',
  ].join('\n');
}

/** Some agents replay a prompt and its note as one text. */
export function withoutSkillsNote(text: string): string {
  const at = text.trimEnd().endsWith('\n</skills>') ? text.lastIndexOf('<skills>\n') : -1;
  return at < 0 ? text : text.slice(0, at);
}

export function isInSkill({ skills }: Kit, path: string): boolean {
  return (
    isAbsolute(path) && skills.some((skill) => (resolve(path) + sep).startsWith(dirname(skill.path) + sep))
  );
}

/** Agents write one tool as `mcp__notes__find`, `mcp_notes_find` or `notes_find`, and as `Bash` or `bash`. */
const plainName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^mcp_/, '');

export function isDisabled({ disabledTools }: Kit, name: string): boolean {
  return disabledTools.some((disabled) => plainName(disabled) === plainName(name));
}

/** A command's name can be its own text, which the model chooses. */
export function isHarmless({ harmlessTools = [] }: Kit, { name, kind }: Tool): boolean {
  return (
    kind !== 'command' && kind !== 'edit' && harmlessTools.some((one) => plainName(one) === plainName(name))
  );
}
