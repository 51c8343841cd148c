'use client';
// The login page.
import Link from 'next/link';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Note } from '@/app/ui/states';
import { AuthCard, SetupLinkNeeded } from '../auth-card';
import { signInAndGo } from '../sign-in';

export default function LoginPage(): ReactNode {
  const query = useSearchParams();
  const status = useRead('auth.status', {});
  if (status.data?.needsSetup) return <SetupLinkNeeded />;

  return (
    <AuthCard title="Sign in to Drover">
      {query.has('changed') && <Note>Your password is changed. Sign in with the new one.</Note>}
      <Loaded query={status}>
        {() => (
          <Form
            onSubmit={(field) => signInAndGo(field('username'), field('password'), query.get('next'))}
            footer={(busy) => (
              <Button type="submit" variant="primary" busy={busy}>
                Sign in
              </Button>
            )}
          >
            <Field label="Username" name="username" autoComplete="username" required autoFocus />
            <Field
              label="Password"
              name="password"
              type="password"
              autoComplete="current-password"
              required
            />
          </Form>
        )}
      </Loaded>
      <Link
        href="/recover"
        prefetch={false}
        className="mx-auto -my-2 flex h-control items-center text-xs text-muted underline underline-offset-3 hover:text-ink"
      >
        Forgot your password?
      </Link>
    </AuthCard>
  );
}
