// The reads that a change to a standing agent makes stale.
import type { ActionName } from '@/lib/contracts';

export const STANDING_READS: ActionName[] = [
  ...(['standing.list', 'standing.get', 'standing.files', 'standing.history'] as const),
  ...(['schedules.list', 'sessions.list', 'projects.list', 'workspaces.list'] as const),
];
