'use client';
// Where the one-time set-up link leads: choose the first password.
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useRead } from '@/app/client/queries';
import { Button, ButtonLink } from '@/app/ui/button';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { NewPasswordFields, readNewPassword } from '@/app/ui/new-password';
import { Loaded } from '@/app/ui/states';
import { AuthCard, SetupLinkNeeded } from '../auth-card';
import { signInAndGo } from '../sign-in';

export default function SetupPage(): ReactNode {
  const code = useSearchParams().get('code');
  const status = useRead('auth.status', {});

  if (status.data?.needsSetup === false) {
    return (
      <AuthCard title="Drover is set up">
        <p className="text-muted">The set-up link works only once, and a password has been chosen.</p>
        <ButtonLink href="/login">Sign in</ButtonLink>
      </AuthCard>
    );
  }
  if (!code) return <SetupLinkNeeded />;

  const setUp = async (field: (name: string) => string): Promise<void> => {
    const password = readNewPassword(field);
    const user = await api.call('auth.setup', { code, username: field('username'), password });
    await signInAndGo(user.username, password, null);
  };

  return (
    <AuthCard title="Welcome to Drover">
      <p className="text-muted">
        Whoever signs in can run commands on this machine, so choose a strong password.
      </p>
      <Loaded query={status}>
        {() => (
          <Form
            onSubmit={setUp}
            footer={(busy) => (
              <Button type="submit" variant="primary" busy={busy}>
                Set password and sign in
              </Button>
            )}
          >
            <Field label="Username" name="username" autoComplete="username" defaultValue="admin" required />
            <NewPasswordFields />
          </Form>
        )}
      </Loaded>
    </AuthCard>
  );
}
