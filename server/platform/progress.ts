// Progress of long work, for the user who started it. It is shown live and never stored.
import type { Progress } from '@/lib/socket-events';
import type { Topic } from './cluster';

export type ProgressFeed = Topic<Progress & { userId: string }>;
