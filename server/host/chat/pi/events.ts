// Turns pi's events into messages.
import type { ToolCall } from '@/lib/contracts/messages';
import type { Ending, Report } from '../driver';
import type { AgentLaunch } from '../protocol';
import { inWords } from './failure';
import type { PiEvent } from './rpc';
import { subagentMessages, textOf, toolCallOf } from './tools';

type EventOf<Type> = Extract<PiEvent, { type: Type }>;
type Answer = Extract<EventOf<'message_end'>['message'], { role: 'assistant' }>;

/** A shorter one is a stand-in such as `none` or `ollama`, and a word too. */
const MIN_KEY_CHARS = 8;

export class Translator {
  /** The calls that are running. */
  readonly tools = new Map<string, ToolCall>();
  /** How the turn ends, if nothing more happens. */
  ending: Ending = { status: 'done' };
  /** pi counts a model without prices as free. */
  isPriced = false;
  private answers = 0;
  private readonly nested = new Set<string>();

  constructor(
    private readonly report: Report,
    private readonly launch: AgentLaunch,
  ) {}

  /** A model may give two calls the same id, as long as they are in different answers. */
  keyOf(toolCallId: string): string {
    return `tool ${this.answers} ${toolCallId}`;
  }

  /** Some providers quote the key that they refuse. */
  withoutKeys(error: string): string {
    return this.launch.providers
      .flatMap(({ apiKey = '' }) =>
        apiKey.length < MIN_KEY_CHARS ? [] : [apiKey, JSON.stringify(apiKey).slice(1, -1)],
      )
      .reduce((text, key) => text.replaceAll(key, '[key]'), error);
  }

  take(event: PiEvent): void {
    const { report } = this;
    switch (event.type) {
      case 'message_start':
        return void (event.message.role === 'assistant' && this.answers++);
      case 'message_update': {
        const step = event.assistantMessageEvent;
        if (!('contentIndex' in step)) return;
        const key = `${this.answers} ${step.contentIndex}`;
        if (step.type === 'text_delta') report.append(key, 'assistant', step.delta);
        if (step.type === 'thinking_delta') report.append(key, 'thinking', step.delta);
        if (step.type === 'thinking_end') report.put(key, 'thinking', { status: 'done' });
        return;
      }
      case 'message_end':
        if (event.message.role === 'assistant') return this.answered(event.message);
        if (event.message.role === 'custom' && event.message.display)
          report.notice('info', textOf(event.message.content));
        return;
      case 'tool_execution_start': {
        const [key, tool] = [
          this.keyOf(event.toolCallId),
          toolCallOf(event.toolName, event.args, this.launch),
        ];
        const { parentToolCallId } = event as { parentToolCallId?: string };
        this.tools.set(key, tool);
        return report.put(key, 'tool', { tool, parentKey: parentToolCallId && this.keyOf(parentToolCallId) });
      }
      case 'tool_execution_update':
        return this.output(this.keyOf(event.toolCallId), event.partialResult);
      case 'tool_execution_end':
        this.tools.delete(this.keyOf(event.toolCallId));
        return this.output(this.keyOf(event.toolCallId), event.result, event.isError ? 'failed' : 'done');
      case 'auto_retry_start': {
        const when = `in ${Math.ceil(event.delayMs / 1000)} s (${event.attempt} of ${event.maxAttempts})`;
        return report.notice(
          'warning',
          `The model failed, and is tried again ${when}: ${this.withoutKeys(inWords(event.errorMessage))}`,
        );
      }
      case 'compaction_end':
        if (event.result?.usage) this.used(event.result.usage);
        if (event.result) return report.notice('compaction', event.result.summary);
        if (event.errorMessage && event.reason !== 'manual')
          report.notice('warning', this.withoutKeys(event.errorMessage));
        return;
      case 'extension_error':
        return report.notice('warning', `An extension of pi failed: ${event.error}`);
      default:
    }
  }

  private answered({ content, stopReason, errorMessage, usage }: Answer): void {
    const status = stopReason === 'error' ? 'failed' : stopReason === 'aborted' ? 'cancelled' : 'done';
    content.forEach((part, index) => {
      const key = `${this.answers} ${index}`;
      if (part.type === 'text') this.report.put(key, 'assistant', { text: part.text, status });
      if (part.type === 'thinking') this.report.put(key, 'thinking', { text: part.thinking, status });
    });
    if (stopReason === 'length') this.report.notice('warning', "The answer stopped at the model's limit.");
    this.ending =
      status === 'failed'
        ? {
            status,
            error: `The model failed: ${this.withoutKeys(inWords(errorMessage ?? 'it gave no reason.'))}`,
          }
        : { status: status === 'done' ? 'done' : 'aborted' };
    this.used(usage);
  }

  private used({ input, output, cacheRead, cacheWrite, cost }: Answer['usage']): void {
    if (input + output + cacheRead + cacheWrite === 0) return;
    this.report.used({
      ...{
        inputTokens: input,
        outputTokens: output,
        cacheReadTokens: cacheRead,
        cacheWriteTokens: cacheWrite,
      },
      costUsd: this.isPriced || cost.total > 0 ? cost.total : null,
    });
  }

  private output(parentKey: string, result: unknown, status?: 'done' | 'failed'): void {
    for (const { key, message, parts } of subagentMessages(result)) {
      const own = `${parentKey} ${key}`;
      if (this.nested.has(own)) continue;
      this.nested.add(own);
      const text = textOf(message.content);
      if (message.role === 'toolResult') {
        const ended = message.isError ? 'failed' : 'done';
        this.report.put(`${parentKey} ${String(message.toolCallId)}`, 'tool', {
          text,
          status: ended,
          parentKey,
        });
      }
      if (message.role !== 'assistant') continue;
      this.report.put(own, 'assistant', { text, status: 'done', parentKey });
      for (const { id, name, arguments: args } of parts.filter(({ type }) => type === 'toolCall'))
        this.report.put(`${parentKey} ${String(id)}`, 'tool', {
          tool: toolCallOf(String(name), args, this.launch),
          parentKey,
        });
      if (message.usage) this.used((message as unknown as Answer).usage);
    }
    this.report.put(parentKey, 'tool', {
      text: textOf((result as { content?: unknown } | null)?.content),
      status,
    });
  }
}
