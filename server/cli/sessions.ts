// `drover ls`, `logs`, `send` and `kill`.
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { allPages } from '@/lib/client';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError } from '@/lib/errors';
import { formatAge } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../platform/files';
import { allSessions, connect, findSession } from './connect';
import { clientCommand } from './options';
import { print, shortId, table, wantsJson } from './output';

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
  const { id, kind } = await findSession(api, reference);
  if (screen || wantsJson(command)) {
    const answer = await api.call('sessions.screen', { id });
    return print(command, answer, answer.lines.join('\n').trimEnd());
  }
  const { body } = await api.open(kind === 'chat' ? 'chats.export' : 'sessions.log', { id });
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
  const { id, kind } = await findSession(api, reference);
  const text =
    words.length > 0
      ? words.join(' ')
      : decodeText(await buffer(process.stdin), 'Standard input').replace(/\n$/, '');
  const answer =
    options.prompt || kind === 'chat'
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
