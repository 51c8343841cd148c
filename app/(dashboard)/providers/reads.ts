import type { ActionName } from '@/lib/contracts';

export const PROVIDER_READS: ActionName[] = [
  'providers.list',
  'providers.models',
  'providers.status',
  'providers.defaults',
];
