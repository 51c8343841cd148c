// What the user may do, so that the page offers nothing that the server would refuse.
import { createContext, useContext } from 'react';
import type { Project } from '@/lib/contracts/projects';
import { type Permission, ROLE_PERMISSIONS } from '@/lib/permissions';
import { useProjects, useRead } from './queries';

/** The id of the project that a part of the page is about. `useCan` answers for it there. */
export const InProject = createContext<string | undefined>(undefined);

/** `own` is what only a project's owner may do. */
export type Can = (permission: Permission | 'own', projectId?: string) => boolean;

const KEPT = { staleTime: Infinity };
const WORK_IN_PROJECT = /^(projects|workspaces|files|sessions|tasks|approvals):write$/;

/** Answers for a member in their own project until more is known, so that most people's page does not jump. */
export function useCan(): Can {
  const role = useRead('auth.me', {}, KEPT).data?.role ?? 'member';
  const projects = useProjects(KEPT).data;
  const around = useContext(InProject);
  return (permission, projectId = around) => {
    const access = projectId && projects ? projects.find(({ id }) => id === projectId)?.access : 'own';
    if (permission === 'own') return access === 'own' && ROLE_PERMISSIONS[role].includes('projects:write');
    if (!ROLE_PERMISSIONS[role].includes(permission)) return false;
    return access === 'own' || access === 'write' || !WORK_IN_PROJECT.test(permission);
  };
}

/** Those in which the user can start something. */
export function useWorkProjects(): Project[] {
  return useProjects().data?.filter(({ access }) => access !== 'read') ?? [];
}
