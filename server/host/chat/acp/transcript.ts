// Turns the updates of a conversation, and of its subagents, into messages.
import type {
  CompactionUpdate,
  ContentChunk,
  PlanEntry,
  SessionMessage,
  SessionUpdate,
  SubagentUpdate,
  ToolCallUpdate,
} from '@agentclientprotocol/sdk/unstable';
import type { Message, PlanStep } from '@/lib/contracts/messages';
import type { Report } from '../driver';
import { dig, textAt } from './rpc';
import { liveOutputOf, outputOf, textOf, type Tool, updatedTool } from './tools';

type Speaker = 'assistant' | 'thinking';

interface Call {
  tool: Tool;
  /** Fixed once known, and never a later call, so that cards make a tree. */
  parentKey: string | undefined;
  /** Undefined once output has come in pieces, which only the message keeps. */
  output: string | undefined;
  ended: boolean;
}

interface Subagent {
  parentId: string;
  title: string;
  running: boolean;
}

const STEP_STATUS = new Map<string, PlanStep['status']>([
  ['in_progress', 'running'],
  ['completed', 'done'],
]);
const END_STATUS = new Map<unknown, Message['status']>([
  ['completed', 'done'],
  ['failed', 'failed'],
  ['error', 'failed'],
  ['cancelled', 'cancelled'],
]);

export const toolKey = (sessionId: string, toolCallId: string): string => `tool ${sessionId} ${toolCallId}`;
const subagentKey = (sessionId: string): string => `subagent ${sessionId}`;

export class Transcript {
  /** The text that is being written, by the key of its parent. */
  private readonly writing = new Map<string | undefined, { key: string; role: Speaker; id: unknown }>();
  private readonly calls = new Map<string, Call>();
  private readonly subagents = new Map<string, Subagent>();
  /** The subagents that have a card in this turn. One can be given more work in a later turn. */
  private readonly carded = new Set<string>();
  private texts = 0;
  /** An answer that may be only an error's echo. It is shown unless the turn fails next. */
  private held: { sessionId: string; chunk: ContentChunk } | undefined;
  /** How this turn's latest compaction stands. */
  compaction: CompactionUpdate | undefined;

  constructor(
    private readonly report: Report,
    private readonly cwd: string,
    private readonly errorEcho?: string,
  ) {}

  endTurn(hasFailed = false): void {
    if (hasFailed) this.held = undefined;
    this.release();
    for (const state of [this.writing, this.calls, this.carded]) state.clear();
    this.compaction = undefined;
  }

  knows(sessionId: string): boolean {
    return this.subagents.has(sessionId);
  }

  runningSubagents(): string[] {
    return [...this.subagents].filter(([, { running }]) => running).map(([sessionId]) => sessionId);
  }

  /** Later text is a new message. */
  endText(parentKey?: string, status: Message['status'] = 'done'): void {
    const open = this.writing.get(parentKey);
    if (open) this.report.put(open.key, open.role, { status });
    this.writing.delete(parentKey);
  }

  take(sessionId: string, update: SessionUpdate): void {
    this.release();
    switch (update.sessionUpdate) {
      case 'agent_message_chunk':
        if (this.errorEcho && !this.knows(sessionId) && textOf(update.content).startsWith(this.errorEcho))
          return void (this.held = { sessionId, chunk: update });
        return this.write(sessionId, 'assistant', update);
      case 'agent_thought_chunk':
        return this.write(sessionId, 'thinking', update);
      case 'tool_call':
      case 'tool_call_update':
        return void this.tool(sessionId, update);
      case 'plan':
        return this.plan(sessionId, update.entries);
      case 'subagent_update':
        return this.subagent(sessionId, update);
      case 'session_message':
        return this.handOver(sessionId, update);
      case 'compaction_update':
        return this.compact(sessionId, update);
      case 'compaction_summary_chunk':
        return this.summarize(sessionId, update.compactionId, textOf(update.content));
      case 'notice': {
        const { severity, title, description } = update;
        const kind = severity === 'warning' || severity === 'error' ? severity : 'info';
        return this.report.notice(kind, description ? `${title}\n${description}` : title);
      }
      default:
    }
  }

  /** Also for the call in a request for permission, which may be the first news of it. */
  tool(sessionId: string, update: ToolCallUpdate): Tool {
    this.release();
    const key = toolKey(sessionId, update.toolCallId);
    const before = this.calls.get(key);
    const claimed = this.parentOf(sessionId, update);
    const parentKey = before?.parentKey ?? (before && !this.isEarlier(claimed, key) ? undefined : claimed);
    if (!before) this.endText(parentKey);
    const tool = updatedTool(before?.tool, update, this.cwd);
    const call: Call = { output: '', ended: false, ...before, tool, parentKey };
    this.calls.set(key, call);
    const { paths, hasInput, ...card } = tool;
    if (!before || !isSame(before.tool, tool)) this.report.put(key, 'tool', { tool: card, parentKey });

    const more = liveOutputOf(update);
    const whole = outputOf(update);
    const status = END_STATUS.get(update.status);
    if (more) {
      if (call.output) this.report.put(key, 'tool', { text: '' });
      this.report.append(key, 'tool', more, parentKey);
      call.output = undefined;
    }
    if (whole !== undefined && whole !== call.output && (call.output !== undefined || (status && whole))) {
      const grows = call.output !== undefined && whole.startsWith(call.output);
      if (grows) this.report.append(key, 'tool', whole.slice(call.output?.length), parentKey);
      else this.report.put(key, 'tool', { text: whole });
      call.output = whole;
    }
    if (status && !call.ended) {
      call.ended = true;
      this.report.put(key, 'tool', { status });
      // opencode keeps its plan with a tool, and announces none.
      const todos = dig(update.rawOutput, 'metadata', 'todos');
      if (Array.isArray(todos)) this.plan(sessionId, todos as PlanEntry[]);
    }
    return tool;
  }

  private isEarlier(key: string | undefined, than: string): boolean {
    if (key === undefined || key === than) return false;
    return [...this.calls.keys()].find((known) => known === key || known === than) === key;
  }

  private release(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.write(held.sessionId, 'assistant', held.chunk);
  }

  private parentOf(sessionId: string, update?: { _meta?: unknown }): string | undefined {
    if (this.subagents.has(sessionId)) return this.card(sessionId);
    // How Claude Code nests when a subagent has no session of its own.
    const callId = textAt(update?._meta, 'claudeCode', 'parentToolUseId');
    const key = callId && toolKey(sessionId, callId);
    return key && this.calls.has(key) ? key : undefined;
  }

  private write(sessionId: string, role: Speaker, chunk: ContentChunk): void {
    const parentKey = this.parentOf(sessionId, chunk);
    // Gemini starts its answer again after a cut stream.
    if (chunk._meta?.retry && role === 'thinking') this.endText(parentKey, 'failed');
    const text = textOf(chunk.content);
    let open = this.writing.get(parentKey);
    if (open?.role !== role || open.id !== (chunk.messageId ?? open.id)) {
      if (!text.trim()) return;
      this.endText(parentKey);
      open = { key: `text ${++this.texts}`, role, id: chunk.messageId };
      this.writing.set(parentKey, open);
    }
    this.report.append(open.key, role, text, parentKey);
  }

  private plan(sessionId: string, entries: PlanEntry[]): void {
    const parentKey = this.parentOf(sessionId);
    const plan = entries.map(({ content, status }) => ({
      text: String(content),
      status: STEP_STATUS.get(status) ?? 'pending',
    }));
    this.endText(parentKey);
    this.report.put(`plan ${sessionId}`, 'plan', { plan, status: 'done', parentKey });
  }

  /** The tool call that stands for a subagent. */
  private card(sessionId: string): string {
    const key = subagentKey(sessionId);
    const subagent = this.subagents.get(sessionId);
    if (!subagent || this.carded.has(sessionId)) return key;
    this.carded.add(sessionId);
    const parentKey = this.parentOf(subagent.parentId);
    this.endText(parentKey);
    this.report.put(key, 'tool', {
      tool: { name: 'subagent', kind: 'agent', title: subagent.title },
      parentKey,
    });
    return key;
  }

  private subagent(parentId: string, { sessionId, title, state }: SubagentUpdate): void {
    // Nothing is its own subagent, at any depth.
    for (
      let above: string | undefined = parentId;
      above !== undefined;
      above = this.subagents.get(above)?.parentId
    )
      if (above === sessionId) return;
    const subagent = this.subagents.get(sessionId) ?? { parentId, title: 'Subagent', running: false };
    this.subagents.set(sessionId, subagent);
    const wasRunning = subagent.running;
    if (state) subagent.running = state.state === 'running' || state.state === 'requires_action';
    if (title) subagent.title = title;
    if (!subagent.running && !this.carded.has(sessionId)) return;
    const key = this.card(sessionId);
    if (title) this.report.put(key, 'tool', { tool: { title } });
    if (subagent.running && !wasRunning) this.report.put(key, 'tool', { status: 'running' });
    if (state?.state !== 'idle') return;
    this.endText(key);
    const error = textAt(state, 'error', 'message');
    const status = END_STATUS.get(state.stopReason) ?? 'done';
    this.report.put(key, 'tool', { status, ...(error && { text: error }) });
  }

  /** A subagent's task and its answer. Both sides report each, and the parent's report is used. */
  private handOver(
    sessionId: string,
    { senderSessionId, recipientSessionId, content }: SessionMessage,
  ): void {
    const text = content?.map(textOf).join('\n');
    const isChild = (id: string | null | undefined): id is string =>
      this.subagents.get(id ?? '')?.parentId === sessionId;
    if (!text) return;
    if (isChild(recipientSessionId)) {
      this.report.put(this.card(recipientSessionId), 'tool', { tool: { input: text } });
    } else if (isChild(senderSessionId)) this.report.put(this.card(senderSessionId), 'tool', { text });
  }

  private summarize(sessionId: string, compactionId: string, text: string): void {
    const earlier = this.compaction?.compactionId === compactionId ? this.compaction : undefined;
    const summary = [...(earlier?.summary ?? []), { type: 'text' as const, text }];
    this.compact(sessionId, { compactionId, status: earlier?.status ?? 'in_progress', summary });
  }

  private compact(sessionId: string, update: CompactionUpdate): void {
    if (this.subagents.has(sessionId)) return;
    const earlier = this.compaction?.compactionId === update.compactionId ? this.compaction : undefined;
    const { compactionId, status, summary, error } = (this.compaction = { ...earlier, ...update });
    if (!END_STATUS.has(status)) return;
    this.endText();
    const key = `compaction ${compactionId}`;
    if (status === 'completed') {
      const text = summary?.map(textOf).join('') ?? '';
      this.report.put(key, 'notice', { notice: 'compaction', status: 'done', text });
    } else if (status === 'failed') {
      const text = `The conversation could not be summed up, and stays as it was. ${error ?? ''}`.trim();
      this.report.put(key, 'notice', { notice: 'warning', status: 'done', text });
    }
  }
}

/** Agents repeat the fields that have not changed, and each change would be sent to every viewer. */
function isSame(one: Tool, other: Tool): boolean {
  const fields = ['name', 'kind', 'title', 'input', 'diffs'] as const;
  return fields.every((field) => one[field] === other[field]);
}
