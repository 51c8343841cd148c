// Picks among the workspaces of a project by their branches.
import { basename } from 'node:path';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { listWorkspaces, type Place } from './place';

export const labelOf = ({ branch, path }: Workspace): string => branch ?? basename(path);

/** In the current project: all of them, the one with this branch, or else the current one. */
export async function chooseWorkspaces(
  place: Place,
  { branch, all }: { branch?: string; all?: boolean },
): Promise<Workspace[]> {
  if (branch && all) throw new DroverError('invalid_input', 'Give a branch or --all, not both.');
  const here = await place.workspace();
  if (!branch && !all) return [here];
  const live = (await listWorkspaces(place.api, { projectId: here.projectId })).reverse();
  const chosen = live.filter((workspace) => all ?? workspace.branch === branch);
  if (chosen.length > 0) return chosen;
  throw new DroverError(
    'not_found',
    `No workspace has the branch ${branch}.`,
    `There are ${someOf(live.map(labelOf))}. \`drover workspaces list\` lists them.`,
  );
}
