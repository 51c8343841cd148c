// What a workspace is called, and the order in which workspaces are listed.
import type { Workspace } from '@/lib/contracts/workspaces';

/** Its branch. With none checked out, its folder. */
export function nameOf({ branch, isMain, path }: Workspace): string {
  return branch ?? (isMain ? 'Project folder' : path.slice(path.lastIndexOf('/') + 1));
}

/** A base that is a commit is shown as git abbreviates it. */
export function shortName(ref: string): string {
  return /^([\da-f]{40}|[\da-f]{64})$/.test(ref) ? ref.slice(0, 7) : ref;
}

/** The main one, then oldest first, so that a new one does not move the others. */
export function inProject(workspaces: Workspace[] | undefined, projectId: string): Workspace[] {
  const own = (workspaces ?? []).filter((workspace) => workspace.projectId === projectId).reverse();
  return own.sort((a, b) => Number(b.isMain) - Number(a.isMain));
}

export function isOnDisk({ status, missing }: Workspace): boolean {
  return status !== 'archived' && !missing;
}

/** Why a project can have no workspace but its main one. */
export function whyMainOnly({ git, missing }: Workspace): string | undefined {
  if (missing) return 'The project’s folder is gone, so no workspace can be made from it.';
  if (git === 'none')
    return 'This folder is not a git repository, so its sessions share it. Run git init and commit to give each agent a workspace of its own.';
  if (git === 'empty')
    return 'This repository has no commit yet, so its sessions share the folder. Commit once to give each agent a workspace of its own.';
  return undefined;
}
