// What the files of this feature share.
import { DroverError } from '@/lib/errors';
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
  return (change) => events.commit((tx) => change(tx, () => undefined));
}

export function requireWorktree(place: Place): Place {
  if (!place.isMain) return place;
  throw new DroverError(
    'conflict',
    "This is the project's own folder, which Drover never prepares or removes.",
    'Do this with another workspace.',
  );
}
