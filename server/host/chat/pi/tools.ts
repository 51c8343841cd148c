// pi's tool calls, in the message model.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ToolCall, ToolKind } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import { readAs, sizeAs } from '../agent-files';
import type { AgentLaunch } from '../protocol';

const KINDS = new Map<string, ToolKind>([
  ['bash', 'command'],
  ['read', 'read'],
  ['edit', 'edit'],
  ['write', 'edit'],
  ['grep', 'search'],
  ['find', 'search'],
  ['ls', 'search'],
  ['subagent', 'agent'],
]);

type Fields = Record<string, unknown>;

/** The arguments are as the model wrote them, and not checked yet. */
const fieldsOf = (value: unknown): Fields => (typeof value === 'object' && value ? (value as Fields) : {});
const stringOf = (value: unknown): string => (typeof value === 'string' ? value : '');
const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

export function textOf(content: unknown): string {
  if (typeof content === 'string') return content;
  return listOf(content)
    .map((part) => (part.type === 'text' ? stringOf(part.text) : part.type === 'image' ? '[An image]' : ''))
    .filter(Boolean)
    .join('\n');
}

function contentBefore(path: string, launch: AgentLaunch): string | null {
  try {
    return sizeAs(launch, path) <= LIMITS.messageChars ? readAs(launch, path).toString() : '[Not shown]';
  } catch {
    return null;
  }
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    // pi fails on it too.
    return url;
  }
}

export function toolCallOf(name: string, given: unknown, launch: AgentLaunch): ToolCall {
  const { cwd, env } = launch;
  const args = fieldsOf(given);
  const kind = KINDS.get(name) ?? 'other';
  // As pi reads a path, so that what is shown and judged is the file that changes.
  const path = stringOf(args.path)
    .replace(/^@/, '')
    .replace(/^file:\/\/.*/s, pathOfUrl)
    .replace(/^~(?=\/|$)/, () => env.HOME ?? '~');
  const input = kind === 'command' ? stringOf(args.command) : JSON.stringify(args, null, 2);
  const subject = stringOf(args.pattern) || path || stringOf(args.task);
  const title = kind === 'command' ? input : (kind !== 'other' && subject) || name;
  const call = { name, kind, title, input, diffs: [] };
  if (name === 'write')
    return {
      ...call,
      diffs: [{ path, oldText: contentBefore(resolve(cwd, path), launch), newText: stringOf(args.content) }],
    };
  if (name !== 'edit') return call;
  const edits = listOf(args.edits).length > 0 ? listOf(args.edits) : [args];
  const diffs = edits.map((edit) => ({
    path,
    oldText: stringOf(edit.oldText),
    newText: stringOf(edit.newText),
  }));
  return { ...call, diffs };
}

/** The messages of the runs that pi's own subagent extension reports in a result. */
export function subagentMessages(result: unknown): { key: string; message: Fields; parts: Fields[] }[] {
  return listOf(fieldsOf(fieldsOf(result).details).results).flatMap((run, runIndex) =>
    listOf(run.messages).map((message, index) => ({
      key: `${runIndex} ${index}`,
      message,
      parts: listOf(message.content),
    })),
  );
}
