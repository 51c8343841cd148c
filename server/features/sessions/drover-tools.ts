// Gives one launch of an agent Drover's MCP tools and skill, as files in its session's folder.
import { dirname, join } from 'node:path';
import { SERVER_NAME, SKILL_DESCRIPTION, SKILL_FILE_TEXT } from '../../mcp/skill';
import { TOOLS } from '../../mcp/tools';
import { REMEMBER, STANDING_VARIABLE } from '../../mcp/tools/standing';
import { APP_DIR, type DataPaths } from '../../platform/config';
import type { Kit, Launch, McpServer } from '../../platform/host-client';
import { mkdir, readFile, replaceFile } from '../../platform/isolation/disk';
import { ownPaths } from '../../platform/isolation/scope';
import type { ToolFiles } from '../agents';
import { quoted } from './own-command';

const PASSED_ON = ['DROVER_URL', 'DROVER_TOKEN', 'DROVER_SESSION_ID', 'DROVER_WORKSPACE_ID'];

export function toolFilesOf(paths: DataPaths, sessionId: string): ToolFiles {
  const dir = join(ownPaths(paths).sessions, sessionId, 'tools');
  return {
    mcpProgram: join(dir, 'drover-mcp'),
    mcpFile: join(dir, 'mcp.json'),
    // A chat may read a skill's folder unasked, so the token is not in it.
    skillFile: join(dir, SERVER_NAME, 'SKILL.md'),
  };
}

export function droverServer({ mcpProgram }: ToolFiles): McpServer {
  return { name: SERVER_NAME, transport: 'stdio', command: mcpProgram, args: [], env: {} };
}

/** Drover's own take the place of the user's with the same name. */
export function withDroverTools(kit: Kit, files: ToolFiles): Kit {
  const isOther = ({ name }: { name: string }): boolean => name !== SERVER_NAME;
  const reading = Object.keys(TOOLS).filter((name) => TOOLS[name]?.effect === 'reads');
  return {
    ...kit,
    skills: [
      ...kit.skills.filter(isOther),
      { name: SERVER_NAME, description: SKILL_DESCRIPTION, path: files.skillFile },
    ],
    mcpServers: [...kit.mcpServers.filter(isOther), droverServer(files)],
    // A standing agent's notes change nothing but its own files, which keep their history.
    harmlessTools: [...reading, REMEMBER].map((name) => `mcp__${SERVER_NAME}__${name}`),
  };
}

/** The token is in the program itself: some agents put a server's variables in arguments, and others withhold them. */
export async function writeToolFiles(
  files: ToolFiles,
  { env }: Pick<Launch, 'env'>,
  standingId: string | null = null,
): Promise<void> {
  const program = [
    '#!/bin/sh',
    // Either would make it act as the user.
    'unset DROVER_DATA_DIR DROVER_SERVER',
    ...PASSED_ON.map((name) => `export ${name}=${quoted(env[name] ?? '')}`),
    standingId ? `export ${STANDING_VARIABLE}=${quoted(standingId)}` : `unset ${STANDING_VARIABLE}`,
    `exec ${quoted(process.execPath)} ${quoted(join(APP_DIR, 'dist', 'drover.mjs'))} mcp\n`,
  ];
  const contents: [path: string, text: string, mode?: number][] = [
    [files.mcpProgram, program.join('\n'), 0o700],
    [files.mcpFile, JSON.stringify({ mcpServers: { [SERVER_NAME]: { command: files.mcpProgram } } })],
    [files.skillFile, SKILL_FILE_TEXT],
  ];
  await mkdir(dirname(files.skillFile), { recursive: true, mode: 0o700 });
  // A chat asks before every prompt.
  for (const [path, text, mode] of contents)
    if ((await readFile(path, 'utf8').catch(() => '')) !== text) await replaceFile(path, text, mode);
}
