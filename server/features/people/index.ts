// People, as an admin manages them: users, teams and invitations. features/users has logging in.
import type { Platform } from '../../platform';
import type { AreaHandlers, Handlers } from '../../platform/actions';
import type { Sessions } from '../sessions';
import type { Users } from '../users';
import { deletingHandlers } from './deleting';
import { invitationHandlers } from './invitations';
import { createSoundnessCheck } from './standing';
import { teamHandlers } from './teams';
import { userHandlers } from './users';

export function createPeople(
  platform: Platform,
  {
    users,
    projects,
    sessions,
  }: { users: Users; sessions: Sessions; projects: { handlers: Handlers<'projects.remove'> } },
): { handlers: AreaHandlers<'users' | 'teams' | 'invitations'> } {
  const requireSound = createSoundnessCheck(platform);
  return {
    handlers: {
      ...userHandlers(platform, requireSound),
      ...teamHandlers(platform),
      ...invitationHandlers(platform, users, requireSound),
      ...deletingHandlers(platform, projects.handlers['projects.remove'], sessions.end),
    },
  };
}
