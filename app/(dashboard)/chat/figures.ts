// Tokens, costs and durations as people read them.
import type { Chat } from '@/lib/contracts/chats';
import type { Usage } from '@/lib/contracts/messages';

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const formatTokens = (tokens: number): string => COMPACT.format(tokens);

export function tokensOf({ inputTokens, outputTokens, cacheReadTokens, cacheWriteTokens }: Usage): number {
  return inputTokens + outputTokens + cacheReadTokens + cacheWriteTokens;
}

/** A cost that is not zero never reads as zero. */
export function formatCost(usd: number): string {
  if (usd > 0 && usd < 0.0001) return '<$0.0001';
  return `$${usd.toFixed(usd > 0 && usd < 0.01 ? 4 : 2)}`;
}

export function costOfChat({ usage: { costUsd }, turnsWithoutCost }: Chat): string {
  if (costUsd === null || (costUsd === 0 && turnsWithoutCost > 0)) return 'Cost unknown';
  return turnsWithoutCost > 0 ? `At least ${formatCost(costUsd)}` : formatCost(costUsd);
}

export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 10) return `${(ms / 1000).toFixed(1)}s`;
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}
