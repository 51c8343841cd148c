// The one model of a conversation, to which every agent's protocol is mapped.
import { z } from 'zod';
import { id, timestamp } from './common';
import { diffSize } from './workspaces';

const toolKind = z.enum(['read', 'search', 'edit', 'command', 'fetch', 'agent', 'other']);
export type ToolKind = z.infer<typeof toolKind>;

const toolCall = z.object({
  name: z.string(),
  kind: toolKind,
  title: z.string().describe('One line, such as the command or the path.'),
  input: z.string().describe('The whole command, or else its arguments as JSON.'),
  diffs: z
    .array(z.object({ path: z.string(), oldText: z.string().nullable(), newText: z.string() }))
    .describe('Each is a whole file or a part of one. `oldText` is null for a new file.'),
});
export type ToolCall = z.infer<typeof toolCall>;

export const approvalRequest = z.object({
  kind: z.enum(['command', 'edit', 'tool', 'question']),
  title: z.string(),
  detail: z.string(),
  toolMessageId: id.nullable().describe('The tool call that it is about.'),
  options: z.array(z.string()).describe('For a question: the answers to choose from.'),
  takesText: z.boolean().describe('For a question: any text will do. With neither, it is yes or no.'),
  decision: z.enum(['allow', 'deny']).nullable().describe('Null while pending, or if the turn ended first.'),
  answer: z.string().nullable(),
  decidedBy: z.string().nullable(),
});
export type ApprovalRequest = z.infer<typeof approvalRequest>;

const planStep = z.object({ text: z.string(), status: z.enum(['pending', 'running', 'done']) });
export type PlanStep = z.infer<typeof planStep>;

const attachment = z.object({
  path: z.string().describe("On the server's machine."),
  name: z.string(),
  size: z.number(),
  mediaType: z.string(),
});
export type Attachment = z.infer<typeof attachment>;

export const message = z.object({
  id,
  sessionId: id,
  turnId: id.nullable().describe('Null while it is queued, and for a notice between turns.'),
  parentId: id.nullable().describe('The tool call of the subagent that it comes from.'),
  order: z
    .number()
    .describe('Sorts the messages of a session. Queued ones come last, and move up when sent.'),
  revision: z.number().describe('Grows with each change but a delta.'),
  role: z.enum(['user', 'assistant', 'thinking', 'tool', 'plan', 'approval', 'notice']),
  status: z.enum(['queued', 'running', 'done', 'failed', 'cancelled']),
  text: z.string().describe('For a tool, its output. For a notice of compaction, the summary.'),
  tool: toolCall.optional(),
  plan: z.array(planStep).optional(),
  approval: approvalRequest.optional(),
  notice: z.enum(['info', 'warning', 'error', 'compaction']).optional(),
  attachments: z.array(attachment).optional(),
  messageId: z.string().optional().describe("Of a user's message: the id that the client gave it."),
  createdAt: timestamp,
});
export type Message = z.infer<typeof message>;

export const usage = z.object({
  inputTokens: z.number().describe('Without those read from or written to a cache.'),
  outputTokens: z.number(),
  cacheReadTokens: z.number(),
  cacheWriteTokens: z.number(),
  costUsd: z.number().nullable().describe('Null when it is unknown.'),
});
export type Usage = z.infer<typeof usage>;

export const contextFill = z.object({ usedTokens: z.number(), sizeTokens: z.number() });
export type ContextFill = z.infer<typeof contextFill>;

/** One run of the agent: from a prompt until it stops. */
export const turn = z.object({
  id,
  parentId: id.nullable().describe('The turn before it. Turns with the same one are branches.'),
  onPath: z.boolean().describe('It is part of the branch that the conversation is on.'),
  title: z.string().describe('The start of its prompt.'),
  status: z.enum(['running', 'done', 'failed', 'aborted']),
  error: z.string().nullable(),
  model: z.string().nullable(),
  usage: usage
    .nullable()
    .describe('Null when the agent has reported none, and for a turn that a fork has copied.'),
  context: contextFill.nullable(),
  changes: diffSize
    .extend({ checkpointId: id })
    .nullable()
    .describe('What it changed in the workspace; the scope `checkpoint` of the changes shows it.'),
  startedAt: timestamp,
  durationMs: z.number().nullable(),
});
export type Turn = z.infer<typeof turn>;

/** What followers of a chat get, on the socket and as server-sent events. */
export type ChatUpdate =
  /** Replaces an older revision. */
  | { type: 'message'; message: Message }
  /** The message's text from `at` on. A follower whose text is shorter than `at` has missed some. */
  | { type: 'delta'; id: string; at: number; text: string }
  | { type: 'turn'; turn: Turn }
  /** The chat itself has changed: read it again. */
  | { type: 'chat' }
  /** Other messages apply now, or some may have been missed: read everything again. */
  | { type: 'reset' };
