// Adds up what a chat uses.
import type { Usage } from '@/lib/contracts/messages';

/** An agent's figures are not taken on trust, since the database would refuse some. */
function amount(value: unknown): number {
  return typeof value === 'number' && value > 0 && value < 1e12 ? value : 0;
}

export function addUsage(sum: Usage | null, more: Partial<Usage>): Usage {
  const add = (field: Exclude<keyof Usage, 'costUsd'>): number =>
    (sum?.[field] ?? 0) + Math.round(amount(more[field]));
  const costUsd = sum?.costUsd ?? null;
  return {
    inputTokens: add('inputTokens'),
    outputTokens: add('outputTokens'),
    cacheReadTokens: add('cacheReadTokens'),
    cacheWriteTokens: add('cacheWriteTokens'),
    costUsd: typeof more.costUsd === 'number' ? (costUsd ?? 0) + amount(more.costUsd) : costUsd,
  };
}
