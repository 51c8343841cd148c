'use client';
// Sets a forgotten password with the recovery key.
import type { ReactNode } from 'react';
import { Button, ButtonLink } from '@/app/ui/button';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { NewPasswordFields, readNewPassword } from '@/app/ui/new-password';
import { AuthCard } from '../auth-card';
import { signInWith } from '../sign-in';

async function recover(field: (name: string) => string): Promise<void> {
  const newPassword = readNewPassword(field);
  await signInWith('recovery', { username: field('username'), key: field('key'), newPassword });
  location.replace('/settings?recovered');
}

export default function RecoverPage(): ReactNode {
  return (
    <AuthCard title="Recover your account">
      <Form
        onSubmit={recover}
        footer={(busy) => (
          <Button type="submit" variant="primary" busy={busy}>
            Set password and sign in
          </Button>
        )}
      >
        <Field label="Username" name="username" autoComplete="username" required autoFocus />
        <Field label="Recovery key" name="key" help="The one that you made in Settings." required />
        <NewPasswordFields />
      </Form>
      <p className="text-center text-xs text-balance text-muted">
        No key? Ask an admin for a new password, or run <code>drover reset-password</code> on the server.
      </p>
      <ButtonLink href="/login">Back to signing in</ButtonLink>
    </AuthCard>
  );
}
