// Progress of long work, for the user who started it. It is shown live and never stored.
import type { Progress } from '@/lib/socket-events';
import type { Emitter } from './emitter';

export type ProgressFeed = Emitter<Progress & { userId: string }>;
