// People, as an admin manages them: users, teams and invitations. features/users has logging in.
import type { Platform } from '../../platform';
import type { AreaHandlers, Handlers } from '../../platform/actions';
import type { Sessions } from '../sessions';
import type { Users } from '../users';
import { deletingHandlers } from './deleting';
import { invitationHandlers } from './invitations';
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
  return {
    handlers: {
      ...userHandlers(platform),
      ...teamHandlers(platform),
      ...invitationHandlers(platform, users),
      ...deletingHandlers(platform, projects.handlers['projects.remove'], sessions.end),
    },
  };
}
