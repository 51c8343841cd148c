import type { ActionName } from '@/lib/contracts';

export const KIT_READS: ActionName[] = [];
