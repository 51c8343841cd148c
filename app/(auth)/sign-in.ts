// Signing in through next-auth. Only the pages before the login load it.
import { signIn } from 'next-auth/react';
import { api } from '../client/api';
import { addressAfterLogin } from '../client/login';

export async function signInWith(
  provider: 'credentials' | 'code' | 'invitation' | 'recovery',
  fields: Record<string, string>,
): Promise<void> {
  // next-auth leaves for its own error page when the server is away, which would lose the form.
  await api.call('auth.status', {});
  const result = await signIn(provider, { ...fields, redirect: false });
  if (!result?.ok || result.error) throw new Error(result?.error ?? 'Signing in failed. Try again.');
}

export async function signInAndGo(username: string, password: string, next: string | null): Promise<void> {
  await signInWith('credentials', { username, password });
  location.replace(addressAfterLogin(next, location.origin));
}
