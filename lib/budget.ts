// When a chat's budget pauses it.
import type { Budget } from './contracts/chats';
import type { Usage } from './contracts/messages';

export const PAUSED = 'This chat is paused: its budget is used up.';

export function isUsedUp({ usd, tokens }: Budget, spent: Usage): boolean {
  const spentTokens = spent.inputTokens + spent.outputTokens + spent.cacheReadTokens + spent.cacheWriteTokens;
  return (spent.costUsd ?? 0) >= (usd ?? Infinity) || spentTokens >= (tokens ?? Infinity);
}
