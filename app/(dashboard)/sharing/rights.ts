// What the user may do in one session, which can be shared apart from its project.
import { useCan } from '@/app/client/permissions';
import { useProjects, useRead } from '@/app/client/queries';
import type { Session } from '@/lib/contracts/sessions';

export interface SessionRights {
  mayType: boolean;
  /** Known not to be allowed to type. While the answer is on its way, both are false. */
  watches: boolean;
  /** Its project and workspace can be read. */
  seesProject: boolean;
  /** Known to be shared by itself. */
  isAlone: boolean;
  /** Set if it is someone else's. */
  ownerName?: string;
}

/** Asks the server only where the project does not settle it. */
export function useSessionRights(session: Session | undefined): SessionRights {
  const projects = useProjects().data;
  const project = projects?.find(({ id }) => id === session?.projectId);
  const worksHere = useCan()('sessions:write', session?.projectId);
  const enabled = session !== undefined && !worksHere;
  const shared = useRead('shares.presence', { id: session?.id ?? '' }, { enabled }).data;
  return {
    mayType: worksHere || shared?.mayType === true,
    watches: enabled && shared?.mayType === false,
    seesProject: project !== undefined,
    isAlone: session !== undefined && projects !== undefined && !project,
    ownerName: project?.access === 'own' ? undefined : (project?.ownerName ?? shared?.ownerName),
  };
}
