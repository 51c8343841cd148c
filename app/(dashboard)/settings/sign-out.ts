// Signing out.
import { api } from '@/app/client/api';
import { endLogin } from '@/app/client/login';

export function signOut(): Promise<void> {
  return endLogin(() => api.call('auth.logout', {}));
}
