// The roles, in words.
import type { Role } from '@/lib/permissions';

export const ROLE_WORDS: Record<Role, { title: string; can: string }> = {
  admin: { title: 'Admin', can: 'run agents, and manage people and the server' },
  member: { title: 'Member', can: 'add projects, run agents and work in what is shared' },
  viewer: { title: 'Viewer', can: 'look at what is shared, and run nothing' },
};
