// `drover run`, `ls`, `logs`, `send` and `kill`.
import { realpathSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { allPages } from '@/lib/client';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError } from '@/lib/errors';
import { formatAge } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../platform/files';
import { isWithin } from '../platform/safe-paths';
import { attach, terminalSize } from './attach';
import { allSessions, type Api, connect, findSession } from './connect';
import { clientCommand, repeated } from './options';
import { print, shortId, table, wantsJson } from './output';

interface RunOptions {
  name?: string;
  agent?: string;
  prompt?: string;
  model?: string;
  tag?: string[];
  skipPermissions?: boolean;
  attach?: boolean;
}

/** The workspace that holds the current folder. Outside any, the folder becomes a project. */
async function workspaceHere(api: Api): Promise<string> {
  const here = realpathSync('.');
  const workspaces = await allPages((cursor) =>
    api.call('workspaces.list', { cursor, limit: LIMITS.pageItems }),
  );
  const [nearest] = workspaces
    .filter(({ path }) => isWithin(path, here))
    .sort((a, b) => b.path.length - a.path.length);
  const own = workspaces.find(({ id }) => id === process.env.DROVER_WORKSPACE_ID);
  return (nearest ?? own)?.id ?? (await api.call('projects.create', { path: here })).mainWorkspaceId;
}

async function run(
  words: string[],
  { tag: tags, attach: attaches, ...choices }: RunOptions,
  command: Command,
): Promise<void> {
  const connection = await connect(command);
  const { name, agent, prompt, model, skipPermissions } = choices;
  const session = await connection.api.call('sessions.create', {
    ...{ name, agent, prompt, model, skipPermissions, tags },
    ...(attaches && terminalSize()),
    workspaceId: await workspaceHere(connection.api),
    command: words.length > 0 ? words : undefined,
  });
  if (attaches) return attach(connection, session);
  print(command, session, session.id);
  if (!wantsJson(command))
    console.error(
      `Started. Open ${connection.url}/sessions/${session.id}, or run: drover attach ${shortId(session.id)}`,
    );
}

function stateOf({ status, activity, exitCode }: Session): string {
  if (status === 'running') return `running, ${activity}`;
  return exitCode === null ? status : `${status} (${exitCode})`;
}

async function list({ archived = false }: { archived?: boolean }, command: Command): Promise<void> {
  const { api } = await connect(command);
  const [items, projects] = await Promise.all([
    allSessions(api, archived),
    allPages((cursor) => api.call('projects.list', { cursor, limit: LIMITS.pageItems })),
  ]);
  const rows = items.map((session) => [
    shortId(session.id),
    session.name,
    stateOf(session),
    projects.find(({ id }) => id === session.projectId)?.name ?? '',
    formatAge(session.createdAt, Date.now()),
    session.tags.join(','),
  ]);
  const text = table([['ID', 'NAME', 'STATE', 'PROJECT', 'AGE', 'TAGS'], ...rows]);
  print(
    command,
    { items, nextCursor: null },
    rows.length > 0 ? text : 'No sessions. Start one with: drover run -- COMMAND',
  );
}

async function logs(reference: string, { screen }: { screen?: boolean }, command: Command): Promise<void> {
  const { api } = await connect(command);
  const { id } = await findSession(api, reference);
  if (screen || wantsJson(command)) {
    const answer = await api.call('sessions.screen', { id });
    return print(command, answer, answer.lines.join('\n').trimEnd());
  }
  const { body } = await api.open('sessions.log', { id });
  if (body) await pipeline(body, process.stdout, { end: false });
}

async function send(
  reference: string,
  words: string[],
  options: { enter: boolean; prompt?: boolean },
  command: Command,
): Promise<void> {
  if (words.length === 0 && process.stdin.isTTY) {
    throw new DroverError(
      'invalid_input',
      'There is no text to send.',
      'Give it after the session, or pipe it in. "" sends Enter alone.',
    );
  }
  const { api } = await connect(command);
  const { id } = await findSession(api, reference);
  const text =
    words.length > 0
      ? words.join(' ')
      : decodeText(await buffer(process.stdin), 'Standard input').replace(/\n$/, '');
  const answer = options.prompt
    ? await api.call('sessions.prompt', { id, text })
    : await api.call('sessions.input', { id, text: options.enter ? `${text}\r` : text });
  print(command, answer, '');
}

async function kill(reference: string, _: unknown, command: Command): Promise<void> {
  const { api } = await connect(command);
  const session = await api.call('sessions.kill', { id: (await findSession(api, reference)).id });
  print(command, session, `${session.name}: ${stateOf(session)}`);
}

export function addSessionCommands(program: Command): void {
  clientCommand(
    program,
    'run [command...]',
    "start a command, an agent or a shell in the current folder's workspace",
  )
    .usage('[options] [-- command...]')
    .passThroughOptions()
    .option('--name <name>', 'the name of the session')
    .option('--agent <id>', 'run this agent, such as claude, codex or pi')
    .option('--prompt <text>', 'its first prompt')
    .option('--model <model>', 'its model')
    .option('--skip-permissions', 'let it act without asking')
    .option('--tag <tag>', 'a tag; repeatable', repeated)
    .option('--attach', 'attach to it at once')
    .action(run);
  clientCommand(program, 'ls', 'list sessions').option('--archived', 'list the archived ones').action(list);
  clientCommand(program, 'logs <session>', "print a session's raw output")
    .option('--screen', 'print its screen as plain text instead; --json does too')
    .action(logs);
  clientCommand(program, 'send <session> [text...]', 'type text, or standard input, and press Enter')
    .option('--no-enter', 'do not press Enter')
    .option('--prompt', 'wait until the agent takes a prompt, then paste and submit it')
    .action(send);
  clientCommand(program, 'kill <session>', "end a session's whole process tree").action(kill);
}
