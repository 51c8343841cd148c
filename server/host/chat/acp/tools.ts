// A tool call as the protocol describes it, a few fields at a time, and as the message model has it.
import { isAbsolute, relative } from 'node:path';
import type { ContentBlock, ToolCallUpdate } from '@agentclientprotocol/sdk/unstable';
import type { ToolCall, ToolKind } from '@/lib/contracts/messages';
import { dig, textAt } from './rpc';

const KINDS = new Map<unknown, ToolKind>([
  ['read', 'read'],
  ['search', 'search'],
  ['edit', 'edit'],
  ['delete', 'edit'],
  ['move', 'edit'],
  ['execute', 'command'],
  ['fetch', 'fetch'],
]);

/** What is not text is named, since messages hold only text. */
export function textOf(block: ContentBlock): string {
  if (block.type === 'text') return block.text;
  if (block.type === 'resource_link') return block.uri;
  if (block.type === 'resource') return 'text' in block.resource ? block.resource.text : block.resource.uri;
  return `(${block.type})`;
}

/** Some wrap output as Markdown, and a card shows it as it is. */
function unfenced(text: string): string {
  const fence = /^(`{3,})[\w-]*\n/.exec(text);
  if (!fence) return text;
  const end = `\n${fence[1]}`;
  const rest = text.slice(fence[0].length).trimEnd();
  return rest.endsWith(end) && rest.indexOf(end) === rest.length - end.length
    ? rest.slice(0, -end.length)
    : text;
}

/** Undefined when the update says nothing of it. */
export function outputOf({ content, rawOutput }: ToolCallUpdate): string | undefined {
  const blocks = (content ?? []).flatMap((part) => (part.type === 'content' ? [part.content] : []));
  if (blocks.length) return blocks.map((block) => unfenced(textOf(block))).join('\n');
  if (rawOutput === undefined || rawOutput === null) return undefined;
  const parts = dig(rawOutput, 'result', 'content');
  if (Array.isArray(parts)) return (parts as ContentBlock[]).map(textOf).join('\n');
  return (
    textAt(rawOutput) ??
    textAt(rawOutput, 'formatted_output') ??
    textAt(rawOutput, 'output') ??
    // Codex ends a read with the exit code alone, which would replace the output.
    (Object.keys(rawOutput).join() === 'exit_code' ? undefined : JSON.stringify(rawOutput, null, 2))
  );
}

/** More output of a command that is running. */
export function liveOutputOf({ _meta }: ToolCallUpdate): string | undefined {
  return (
    textAt(_meta, 'terminal_output_delta', 'data') ??
    textAt(_meta, 'terminal_output', 'data') ??
    textAt(_meta, 'mcp_output_delta', 'data')
  );
}

/** The protocol's own field is new, and each agent has an older place for the name. */
function nameOf({ name, toolCallId, rawInput, _meta }: ToolCallUpdate): string | undefined {
  const gemini = dig(_meta, 'gemini-cli', 'mcp');
  if (gemini) return `mcp__${textAt(gemini, 'server_name')}__${textAt(gemini, 'tool_name')}`;
  if (_meta?.is_mcp_tool_call && textAt(rawInput, 'server'))
    return `mcp__${textAt(rawInput, 'server')}__${textAt(rawInput, 'tool')}`;
  return name ?? textAt(_meta, 'claudeCode', 'toolName') ?? /^(\w+?)__/.exec(toolCallId)?.[1];
}

function inputOf({ rawInput }: ToolCallUpdate, kind: ToolKind): string | undefined {
  if (!rawInput || !Object.keys(rawInput).length) return undefined;
  const command = kind === 'command' ? textAt(rawInput, 'command') : undefined;
  return command ?? textAt(rawInput) ?? JSON.stringify(rawInput, null, 2);
}

export interface Tool extends ToolCall {
  paths: string[];
  /** Without it, a command's title stands in. */
  hasInput: boolean;
}

export function updatedTool(before: Tool | undefined, update: ToolCallUpdate, cwd: string): Tool {
  function shorten(path: string): string {
    const inside = isAbsolute(path) && relative(cwd, path);
    return inside && !/^\.\.(\/|$)/.test(inside) ? inside : path;
  }
  // opencode's first title is the name.
  const firstTitle = /^[\w.-]+$/.exec(update.title ?? '')?.[0];
  const named = nameOf(update);
  const name = (before?.name.startsWith('mcp__') ? undefined : named) ?? before?.name ?? firstTitle;
  // A request for permission may call a known tool `other`.
  let kind = KINDS.get(update.kind) ?? before?.kind ?? 'other';
  if (name?.startsWith('mcp__')) kind = 'other';
  else if (textAt(update.rawInput, 'subagent_type')) kind = 'agent';
  const diffs = (update.content ?? [])
    .filter((part) => part.type === 'diff')
    .map(({ path, oldText, newText }) => ({ path: shorten(path), oldText: oldText ?? null, newText }));
  const title = update.title ? shorten(update.title) : before?.title;
  const input = inputOf(update, kind) ?? (before?.hasInput ? before.input : undefined);
  return {
    name: name ?? update.kind ?? 'tool',
    kind,
    title: title?.trim().replace(/\s*\n[^]*/, ' …') ?? name ?? '',
    input: input ?? (kind === 'command' ? (update.title ?? before?.input ?? '') : ''),
    hasInput: input !== undefined,
    // The end of an edit often has only a line of text.
    diffs: diffs.length ? diffs : (before?.diffs ?? []),
    paths: update.locations?.length ? update.locations.map(({ path }) => path) : (before?.paths ?? []),
  };
}
