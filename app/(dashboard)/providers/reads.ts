import type { ActionName } from '@/lib/contracts';

export const PROVIDER_READS: ActionName[] = [];
