// Tokens and cost of one turn, from what agents report.
import type { PromptResponse } from '@agentclientprotocol/sdk/unstable';
import type { Usage } from '@/lib/contracts/messages';
import type { Mark } from './mark';
import { amountAt, dig } from './rpc';

type Tokens = Omit<Usage, 'costUsd'>;

/** Claude Code leaves subagents and compaction out of `usage`, and has them in this list. */
function tokensByModel(response: PromptResponse): Tokens {
  const models = dig(response._meta, 'quota', 'model_usage');
  const sum = (field: string): number =>
    (Array.isArray(models) ? models : []).reduce<number>(
      (total, model) => total + amountAt(model, 'token_count', field),
      0,
    );
  return {
    inputTokens: sum('inputTokens'),
    outputTokens: sum('outputTokens'),
    cacheReadTokens: sum('cachedInputTokens'),
    cacheWriteTokens: sum('cachedWriteTokens'),
  };
}

const totalOf = (tokens: Tokens): number => Object.values(tokens).reduce((sum, part) => sum + part);

/** Agents differ in whether input includes the cache, and output the thinking. Their total tells which. */
export function tokensOf(response: PromptResponse, thoughtsUncounted = false): Tokens | undefined {
  const amount = (field: string): number => amountAt(response.usage, field);
  const tokens = {
    inputTokens: amount('inputTokens'),
    outputTokens: amount('outputTokens'),
    cacheReadTokens: amount('cachedReadTokens'),
    cacheWriteTokens: amount('cachedWriteTokens'),
  };
  const unexplained = amount('totalTokens') && amount('totalTokens') - totalOf(tokens);
  if (unexplained < 0) tokens.inputTokens = Math.max(0, tokens.inputTokens + unexplained);
  if (unexplained > 0 || thoughtsUncounted) tokens.outputTokens += amount('thoughtTokens');
  const byModel = tokensByModel(response);
  const fuller = totalOf(byModel) > totalOf(tokens) ? byModel : tokens;
  return totalOf(fuller) ? fuller : undefined;
}

/** Turns an agent's running cost into what each figure adds. */
export class CostMeter {
  private started = false;

  constructor(private readonly mark: Mark) {}

  /** The next process will start from where this one did. */
  rewind(): void {
    if (this.started) this.mark.cost = this.mark.costAtStart;
  }

  /** Zero when nothing is known: agents report a cost that stands still for a model without prices. */
  added(total: number): number {
    const { cost = 0, costAtStart = 0 } = this.mark;
    if (!total || total === cost) return 0;
    // A new process goes on from the last figure, or from an older one if it was killed before saving, or from zero.
    const bases = this.started ? [cost] : [cost, costAtStart];
    const base = bases.find((earlier) => earlier < total) ?? 0;
    if (!this.started) this.mark.costAtStart = base;
    this.started = true;
    this.mark.cost = total;
    return total - base;
  }
}
