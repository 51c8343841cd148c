import type { PodModel } from '@/lib/contracts/pods';

export function placeInWords({ gpus, contextTokens }: Pick<PodModel, 'gpus' | 'contextTokens'>): string {
  const context = contextTokens ? ` · ${contextTokens.toLocaleString('en')} tokens of context` : '';
  return `${gpus.length === 1 ? 'GPU' : 'GPUs'} ${gpus.join(', ')}${context}`;
}
