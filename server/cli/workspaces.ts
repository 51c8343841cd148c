// Names workspaces the way people do: by the current folder, or by a branch.
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { allPages } from '@/lib/client';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { isWithin } from '../platform/safe-paths';
import type { Api } from './connect';

export const labelOf = ({ branch, path }: Workspace): string => branch ?? basename(path);

export function listWorkspaces(
  api: Api,
  filter: { projectId?: string; archived?: boolean } = {},
): Promise<Workspace[]> {
  return allPages((cursor) => api.call('workspaces.list', { ...filter, cursor, limit: LIMITS.pageItems }));
}

/** The workspace that holds the current folder. Outside any, `add` makes the folder a project. */
export async function workspaceHere(api: Api, add: boolean): Promise<Workspace> {
  const here = realpathSync('.');
  const workspaces = await listWorkspaces(api);
  const [nearest] = workspaces
    .filter(({ path }) => isWithin(path, here))
    .sort((a, b) => b.path.length - a.path.length);
  const found = nearest ?? workspaces.find(({ id }) => id === process.env.DROVER_WORKSPACE_ID);
  if (found) return found;
  if (!add)
    throw new DroverError(
      'not_found',
      `${here} is in no project.`,
      'Go to one, or add this folder with `drover up`.',
    );
  const project = await api.call('projects.create', { path: here });
  return api.call('workspaces.get', { id: project.mainWorkspaceId });
}

/** In the current folder's project: all of them, the one with this branch, or else the current one. */
export async function chooseWorkspaces(
  api: Api,
  { branch, all }: { branch?: string; all?: boolean },
): Promise<Workspace[]> {
  if (branch && all) throw new DroverError('invalid_input', 'Give a branch or --all, not both.');
  const here = await workspaceHere(api, false);
  if (!branch && !all) return [here];
  const live = (await listWorkspaces(api, { projectId: here.projectId })).reverse();
  const chosen = live.filter((workspace) => all ?? workspace.branch === branch);
  if (chosen.length > 0) return chosen;
  throw new DroverError(
    'not_found',
    `No workspace has the branch ${branch}.`,
    `There are ${live.map(labelOf).join(', ')}.`,
  );
}
