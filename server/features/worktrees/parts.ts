// What the files of this feature share.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Context } from '../../platform/actions';
import type { Repo } from '../../platform/repo/repo';
import type { InTurn } from '../../platform/turns';
import type { Services } from '../services';
import type { Sessions } from '../sessions';
import { type Place, repoOf, type Workspaces } from '../workspaces';
import type { Preparer } from './prepare';

export interface Parts {
  platform: Platform;
  workspaces: Workspaces;
  sessions: Sessions;
  services: Services;
  preparer: Preparer;
  /** For choosing a branch and a folder, which two requests must not do at once. */
  inProjectTurn: InTurn;
  newFolder(place: Place, branch: string): Promise<string>;
}

export const PREPARING = { status: 'preparing', step: 'Copying local files', problem: null } as const;

export function mainRepoOf({ git }: Platform, place: Place): Repo {
  return repoOf(git, { ...place, path: place.projectPath });
}

/** For a step of an action that records an event of its own at the end. */
export function unrecorded({ events }: Platform): Context['commit'] {
  return (change) => events.commit((tx, also) => change(tx, () => undefined, also));
}

export function requireWorktree(place: Place): Place {
  if (!place.isMain) return place;
  throw new DroverError(
    'conflict',
    "This is the project's own folder, which Drover never prepares or removes.",
    'Do this with another workspace.',
  );
}

export function requireRoom(live: number): void {
  if (live < LIMITS.workspacesPerProject) return;
  throw new DroverError(
    'limit_reached',
    `A project can have ${LIMITS.workspacesPerProject} live workspaces.`,
    'Archive or prune some.',
  );
}
