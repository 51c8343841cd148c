// Git in a workspace: commits, branches, remotes, and landing its work.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import type { Copies } from '../copies';
import type { Sessions } from '../sessions';
import type { Workspaces } from '../workspaces';
import { historyHandlers } from './history';
import { landingHandlers } from './landing';
import { remoteHandlers } from './remotes';

export { advanceBranch, combine } from './integrate';

export function createGitActions(
  platform: Platform,
  workspaces: Workspaces,
  sessions: Sessions,
  copies: Copies,
): { handlers: AreaHandlers<'git'> } {
  return {
    handlers: {
      ...historyHandlers(workspaces),
      ...remoteHandlers(platform, workspaces),
      ...landingHandlers(workspaces, sessions, copies),
    },
  };
}
