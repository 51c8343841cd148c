// Sessions: programs running in a workspace.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { encodeKey, KEY_HELP } from '../keys';
import { LIMITS } from '../limits';
import {
  byId,
  flag,
  id,
  modelName,
  name,
  nothing,
  ok,
  pageOf,
  paging,
  path,
  sandbox,
  text,
  timestamp,
  wishedSandbox,
} from './common';
import { message, turn } from './messages';
import { activity, cols, rows, screen, sessionStatus, theme, vitals } from './terminal';

export const tag = name.max(LIMITS.tagChars);
const tags = z.array(tag).max(LIMITS.tags);
const argument = text.max(LIMITS.argumentBytes);

export const keys = z
  .array(
    z
      .string()
      .max(40)
      .refine((key) => encodeKey(key) !== undefined, `is no key. There are ${KEY_HELP}`),
  )
  .max(LIMITS.sentKeys);

const metadataKey = name.max(LIMITS.tagChars);
const metadataValue = text.max(LIMITS.metadataChars);

const sessionKind = z.enum(['terminal', 'chat']);

export const session = z.object({
  id,
  name: z.string(),
  kind: sessionKind,
  projectId: id,
  workspaceId: id,
  nodeId: id,
  unreachable: z.boolean().describe('Its node is offline. The rest is as it was last heard of.'),
  taskId: id.nullable().describe('The task that has started it.'),
  standingId: id.nullable().describe('The standing agent whose chat it is.'),
  parentId: id.nullable().describe('The session that has started it, or has queued its task.'),
  agent: z.string().nullable(),
  command: z.array(z.string()).nullable().describe('Null for a shell or an agent.'),
  prompt: z.string().nullable(),
  model: z.string().nullable(),
  skipPermissions: z.boolean(),
  sandbox,
  droverTools: z.boolean(),
  tags: z.array(z.string()),
  metadata: z.record(z.string(), z.string()),
  status: sessionStatus,
  activity,
  activityMessage: z.string().nullable().describe('What the program says about it, such as its question.'),
  activityAt: timestamp,
  notice: z.string().nullable().describe('A problem to show beside the terminal, such as a full disk.'),
  pending: z.boolean().describe('It has not started yet, because its workspace is not ready.'),
  pid: z.number().nullable(),
  exitCode: z.number().nullable().describe('128 plus the number of the signal, when one ended it.'),
  canResume: z.boolean().describe('Its agent can take up its conversation again.'),
  createdAt: timestamp,
  endedAt: timestamp.nullable(),
  archivedAt: timestamp.nullable(),
});
export type Session = z.infer<typeof session>;

const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY, input: byId } as const;
const change = { method: 'POST', permission: 'sessions:write', input: byId, output: session } as const;

export const sessionActions = {
  'sessions.list': defineAction({
    ...read,
    summary: 'List sessions, newest first',
    path: '/sessions',
    input: z.object({
      ...paging,
      projectId: id.optional(),
      workspaceId: id.optional(),
      status: sessionStatus.optional(),
      tag: tag.optional(),
      parentId: id.optional(),
      standingId: id.optional(),
      archived: flag.default(false).describe('List the archived ones instead.'),
    }),
    output: pageOf(session),
  }),
  'sessions.vitals': defineAction({
    ...read,
    summary: 'Get the CPU, memory and last lines of every running session',
    path: '/sessions/vitals',
    input: nothing,
    output: pageOf(vitals),
  }),
  'sessions.get': defineAction({ ...read, summary: 'Get a session', path: '/sessions/:id', output: session }),
  'sessions.screen': defineAction({
    ...read,
    summary: 'Read the visible rows as plain text',
    path: '/sessions/:id/screen',
    output: screen,
  }),
  'sessions.log': defineAction({
    ...read,
    summary: 'Download the raw output',
    path: '/sessions/:id/log',
    output: { mediaType: 'application/octet-stream' },
  }),
  'sessions.create': defineAction({
    ...change,
    summary: 'Start an agent, a command or, given neither, a shell',
    path: '/sessions',
    audit: 'session.created',
    input: z.object({
      workspaceId: id,
      kind: sessionKind.default('terminal').describe('A chat needs an agent, and gets pi without one.'),
      command: z
        .array(argument)
        .min(1)
        .max(LIMITS.commandArguments)
        .optional()
        .describe('A program and its arguments. No shell reads them.'),
      agent: id.optional().describe('The id of an agent, such as claude, codex or pi.'),
      prompt: argument.optional(),
      model: modelName.optional(),
      thinking: modelName.optional().describe('For a chat: its thinking level.'),
      skipPermissions: z.boolean().default(false),
      sandbox: wishedSandbox,
      droverTools: z
        .boolean()
        .default(false)
        .describe("Give the agent Drover's MCP tools and skill, to start and direct other sessions."),
      name: name.optional(),
      tags: tags.default([]),
      metadata: z.record(metadataKey, metadataValue).default({}).describe('Texts of your own, by key.'),
      cols: cols.default(120),
      rows: rows.default(32),
      theme: theme.default('dark').describe('The colours that the program is told about when it asks.'),
    }),
  }),
  'sessions.update': defineAction({
    ...change,
    summary: "Change a session's name, tags or metadata",
    method: 'PATCH',
    path: '/sessions/:id',
    audit: 'session.updated',
    input: z.object({
      id,
      name: name.optional(),
      tags: tags.optional(),
      metadata: z
        .record(metadataKey, metadataValue.nullable())
        .default({})
        .describe('Sets these keys, and takes away those that are null.'),
    }),
  }),
  'sessions.input': defineAction({
    ...change,
    summary: 'Write text to the terminal as it is, then press named keys',
    path: '/sessions/:id/input',
    needs: 'type',
    audit: 'session.input',
    input: z.object({ id, text: z.string().default(''), keys: keys.default([]) }),
    output: ok,
  }),
  'sessions.prompt': defineAction({
    ...change,
    summary:
      'Send a chat a message; in a terminal, wait until the program takes a prompt, then paste and submit it once',
    path: '/sessions/:id/prompt',
    needs: 'type',
    audit: 'session.prompted',
    input: z.object({
      id,
      text: argument.min(1),
      mode: z
        .enum(['steer', 'followUp'])
        .default('steer')
        .describe('While the agent works, `steer` submits at once and `followUp` waits until it is idle.'),
      timeoutSeconds: z.number().min(1).max(600).default(30),
      messageId: id.optional().describe('Yours to choose. A request that repeats it types nothing again.'),
      answer: z
        .boolean()
        .default(false)
        .describe(
          'Type it although the program is waiting. In a menu, its Enter takes the highlighted choice.',
        ),
      attachments: z
        .array(path)
        .max(LIMITS.chatAttachments)
        .default([])
        .describe('For a chat: paths from its attachments route.'),
      wait: z
        .boolean()
        .default(false)
        .describe('For a chat: answer once the turn has ended, or after `timeoutSeconds`.'),
    }),
    output: ok.extend({
      message: message.optional().describe('In a chat, as it is stored.'),
      turn: turn
        .optional()
        .describe('With `wait`, once it has begun. If the time was up, it is still running.'),
      reply: z.string().optional().describe("With `wait`: the agent's last message of that turn."),
    }),
  }),
  'sessions.attachFile': defineAction({
    ...change,
    summary: 'Store a file outside the workspace, and get a path that the program can read',
    path: '/sessions/:id/attachments',
    needs: 'type',
    audit: 'session.file_attached',
    upload: true,
    input: z.object({ id, name: text.min(1).max(255) }),
    output: z.object({ path: z.string(), size: z.number() }),
  }),
  'sessions.kill': defineAction({
    ...change,
    summary: 'End the whole process tree: politely, then by force',
    path: '/sessions/:id/kill',
    audit: 'session.killed',
  }),
  'sessions.restart': defineAction({
    ...change,
    summary: 'End the program if it runs, and start it afresh; an agent gets its first prompt again',
    path: '/sessions/:id/restart',
    audit: 'session.restarted',
  }),
  'sessions.resume': defineAction({
    ...change,
    summary: "Start an ended or lost agent again, in the agent's own conversation",
    path: '/sessions/:id/resume',
    audit: 'session.resumed',
  }),
  'sessions.archive': defineAction({
    ...change,
    summary: 'End the program if it runs, and put the session away with its screen and log',
    path: '/sessions/:id/archive',
    audit: 'session.archived',
  }),
  'sessions.restore': defineAction({
    ...change,
    summary: 'Bring an archived session back, without starting it',
    path: '/sessions/:id/restore',
    audit: 'session.restored',
  }),
  'sessions.delete': defineAction({
    ...change,
    summary: 'Delete an archived session for good, with its screen, log and attached files',
    method: 'DELETE',
    path: '/sessions/:id',
    audit: 'session.deleted',
    output: ok,
  }),
};
