// What the user may do, so that the page offers nothing that the server would refuse.
import type { User } from '@/lib/contracts/auth';
import { type Permission, ROLE_PERMISSIONS } from '@/lib/permissions';
import { useRead } from './queries';

export type Can = (permission: Permission) => boolean;

/** A member's answer until the role is known: most people may write, and their page should not jump. */
function allows(user: User | undefined, permission: Permission): boolean {
  return ROLE_PERMISSIONS[user?.role ?? 'member'].includes(permission);
}

export function useCan(): Can {
  const user = useRead('auth.me', {}, { staleTime: Infinity }).data;
  return (permission) => allows(user, permission);
}
