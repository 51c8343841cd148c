// The state of the most urgent thing in a project, if anything there needs a person.
import type { ReactNode } from 'react';
import { StateIcon } from '../sessions/state-icon';
import { WorkspaceIcon } from '../workspaces/workspace-icon';
import { useNeedsYou } from './use-needs-you';

export function UrgentIcon({ projectId }: { projectId: string }): ReactNode {
  const { sessions, workspaces } = useNeedsYou(projectId);
  if (sessions[0]) return <StateIcon session={sessions[0]} />;
  return workspaces[0] && <WorkspaceIcon workspace={workspaces[0]} />;
}
