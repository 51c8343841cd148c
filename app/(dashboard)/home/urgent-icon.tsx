// The state of the most urgent thing in a project, if anything there waits or has failed.
import type { ReactNode } from 'react';
import { useSessions, useWorkspaces } from '@/app/client/queries';
import { needingYou } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';
import { WorkspaceIcon } from '../workspaces/workspace-icon';

export function UrgentIcon({ projectId }: { projectId: string }): ReactNode {
  const [session] = needingYou(useSessions().data?.filter((each) => each.projectId === projectId) ?? []);
  const workspace = useWorkspaces().data?.find(
    (each) => each.projectId === projectId && each.status === 'failed',
  );
  if (session) return <StateIcon session={session} />;
  return workspace && <WorkspaceIcon workspace={workspace} />;
}
