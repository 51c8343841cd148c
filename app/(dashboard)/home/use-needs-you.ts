// Everything that cannot go on without a person.
import { useSessions, useWorkspaces } from '@/app/client/queries';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { needingYou } from '../sessions/session-state';

export interface Needs {
  sessions: Session[];
  /** The failed ones, except where a session that waits for it says so already. */
  workspaces: Workspace[];
  total: number;
}

export function useNeedsYou(projectId?: string): Needs {
  const isOwn = (each: Session | Workspace): boolean => !projectId || each.projectId === projectId;
  const sessions = needingYou(useSessions().data?.filter(isOwn) ?? []);
  const workspaces = (useWorkspaces().data?.filter(isOwn) ?? []).filter(
    ({ id, status }) =>
      status === 'failed' && !sessions.some((each) => each.pending && each.workspaceId === id),
  );
  return { sessions, workspaces, total: sessions.length + workspaces.length };
}
