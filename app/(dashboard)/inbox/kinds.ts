// How each kind of inbox item is named and drawn.
import { CircleCheck, CircleDot, CircleX, type LucideIcon } from 'lucide-react';
import type { InboxKind } from '@/lib/contracts/inbox';

export const KINDS: Record<InboxKind, { label: string; icon: LucideIcon; look: string }> = {
  waiting: { label: 'Waiting', icon: CircleDot, look: 'fill-attention-fill/40 text-attention' },
  failed: { label: 'Failed', icon: CircleX, look: 'text-danger' },
  finished: { label: 'Finished', icon: CircleCheck, look: 'text-good' },
};
