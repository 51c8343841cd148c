// Driving a program from outside: sending to it, reading it, and waiting for it.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { byId, id, ok, pageOf, text, timestamp } from './common';
import { keys, session, tag } from './sessions';

const EACH_ITS_OWN = { none: 'Each session gets the event of what is done to it.' };

const cursor = z
  .string()
  .regex(/^\d{1,15}$/, 'is not a cursor from an earlier answer')
  .describe('A place in what a session has put out. "0" is its start.');

export const waitSeconds = z.coerce.number<number>().min(0).max(LIMITS.waitSeconds);

const sending = {
  text: text
    .max(LIMITS.sentChars)
    .optional()
    .describe('An agent gets it as a prompt. Any other program has it typed.'),
  enter: z.boolean().default(true).describe('Press Enter after the text.'),
  keys: keys.default([]).describe('Pressed after the text and its Enter, such as ctrl-c, up or tab.'),
  queue: z.boolean().default(false).describe('Store it, and send it once the program is idle.'),
  priority: z
    .number()
    .int()
    .min(-LIMITS.inputPriority)
    .max(LIMITS.inputPriority)
    .optional()
    .describe('Queues it. A higher one goes first; the default is 0.'),
  override: z.boolean().default(false).describe('First drop the inputs that are queued.'),
};

const sent = z.object({
  status: z.enum(['sent', 'queued']),
  inputId: id.nullable().describe('If it is queued.'),
  dropped: z.number().describe('How many inputs `override` has dropped.'),
});

const queuedInput = z.object({
  id,
  sessionId: id,
  text: z.string().nullable(),
  enter: z.boolean(),
  keys: z.array(z.string()),
  priority: z.number(),
  queuedBy: z.string(),
  messageId: id.nullable().describe('The message from another session that it delivers.'),
  problem: z.string().nullable().describe('Why it was not sent. It then stays only to be seen.'),
  createdAt: timestamp,
});
export type QueuedInput = z.infer<typeof queuedInput>;

const tagged = {
  tag: tag.describe('Means the running sessions with this tag, but never the one that asks.'),
  projectId: id.optional(),
};
const failure = z.object({ code: z.string(), message: z.string(), hint: z.string().optional() });
const outcomes = pageOf(z.object({ sessionId: id, name: z.string(), error: failure.nullable() }));

const waited = z.object({
  session,
  reason: z
    .enum(['exit', 'idle', 'waiting', 'pattern'])
    .nullable()
    .describe('What has ended the wait for it, or null. `waiting` means that it needs an answer.'),
  match: z.string().nullable().describe('The line in which the pattern was found.'),
  cursor: cursor.nullable().describe('After a match in the output: where to go on from.'),
});
export type Waited = z.infer<typeof waited>;

const write = { method: 'POST', permission: 'sessions:write' } as const;
const read = { method: 'GET', permission: 'sessions:read', audit: READ_ONLY } as const;

export const drivingActions = {
  'driving.send': defineAction({
    ...write,
    summary: 'Send a session text or named keys, now or once it is idle',
    path: '/sessions/:id/send',
    needs: 'type',
    audit: 'input.queued',
    input: z.object({ id, ...sending }),
    output: sent,
  }),
  'driving.read': defineAction({
    ...read,
    summary: "Read a session's output as clean text, from a cursor on",
    path: '/sessions/:id/text',
    input: z.object({
      id,
      cursor: cursor.optional().describe('From an earlier answer, or "0". Without it, you get the end.'),
      maxChars: z.coerce.number<number>().int().min(100).max(LIMITS.readChars).default(20_000),
      waitSeconds: waitSeconds.default(0).describe('If there is nothing new, wait this long for something.'),
    }),
    output: z.object({
      text: z.string(),
      cursor,
      hasMore: z.boolean().describe('More can be read at once.'),
      skipped: z.boolean().describe('There was output before this text that you have not had.'),
      ended: z.boolean().describe('The session has ended, and this is its last text.'),
    }),
  }),
  'driving.wait': defineAction({
    ...read,
    summary: 'Wait until sessions end, are idle, or print a pattern',
    method: 'POST',
    path: '/sessions/wait',
    input: z.object({
      ids: z.array(id).max(LIMITS.runningSessions).default([]),
      tag: tag.optional().describe('Adds the sessions that have this tag now, but never the one that asks.'),
      projectId: id.optional().describe('Narrows the tag.'),
      running: z.boolean().default(false).describe('Of the tag, leave out those that have ended already.'),
      until: z
        .enum(['exit', 'idle', 'pattern'])
        .optional()
        .describe('By default the pattern if there is one; else idle for an agent, and exit for the rest.'),
      pattern: text
        .min(1)
        .max(LIMITS.patternChars)
        .optional()
        .describe('A regular expression, sought in the output since the last input. ^ and $ mean a line.'),
      ignoreCase: z.boolean().default(false),
      onScreen: z.boolean().default(false).describe('Seek the pattern on the screen instead.'),
      cursor: cursor.optional().describe('For one session: seek the pattern from here on instead.'),
      mode: z.enum(['all', 'any']).default('all'),
      timeoutSeconds: waitSeconds.default(60),
    }),
    output: z.object({
      outcome: z
        .enum(['done', 'timeout', 'ended'])
        .describe('`ended` means that a session has ended without the pattern.'),
      items: z.array(waited),
    }),
  }),
  'driving.broadcast': defineAction({
    ...write,
    summary: 'Send the same to every running session with a tag',
    path: '/sessions/broadcast',
    audit: EACH_ITS_OWN,
    input: z.object({ ...tagged, ...sending }),
    output: outcomes,
  }),
  'driving.killTagged': defineAction({
    ...write,
    summary: 'End every running session with a tag',
    path: '/sessions/kill',
    audit: EACH_ITS_OWN,
    input: z.object(tagged),
    output: outcomes,
  }),
  'inputs.list': defineAction({
    ...read,
    summary: "List a session's queued inputs, in the order that they will be sent",
    path: '/sessions/:id/inputs',
    input: byId,
    output: pageOf(queuedInput),
  }),
  'inputs.cancel': defineAction({
    ...write,
    summary: 'Take back a queued input',
    method: 'DELETE',
    path: '/sessions/:id/inputs/:inputId',
    needs: 'type',
    audit: 'input.cancelled',
    input: z.object({ id, inputId: id }),
    output: ok,
  }),
};
