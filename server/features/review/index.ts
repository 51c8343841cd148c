// Review: a workspace's changes, staging them, and comments on them.
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import type { Checkpoints } from '../checkpoints';
import type { Sessions } from '../sessions';
import type { Workspaces } from '../workspaces';
import { changeHandlers } from './changes';
import { commentHandlers } from './comments';
import { stagingHandlers } from './staging';

export function createReview(
  platform: Platform,
  {
    workspaces,
    sessions,
    checkpoints,
  }: { workspaces: Workspaces; sessions: Sessions; checkpoints: Checkpoints },
): { handlers: AreaHandlers<'changes' | 'comments'> } {
  return {
    handlers: {
      ...changeHandlers(platform, workspaces, checkpoints),
      ...stagingHandlers(workspaces, checkpoints),
      ...commentHandlers(platform, workspaces, sessions),
    },
  };
}
