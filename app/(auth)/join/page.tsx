'use client';
// Where an invitation leads. Its code is after the #, which no server or proxy is sent.
import { useMutation } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { api, hasCode } from '@/app/client/api';
import { ROLE_WORDS } from '@/app/client/roles';
import { Button, ButtonLink } from '@/app/ui/button';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { NewPasswordFields, readNewPassword } from '@/app/ui/new-password';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import type { OutputOf } from '@/lib/contracts';
import { LIMITS } from '@/lib/limits';
import { AuthCard } from '../auth-card';
import { signInWith } from '../sign-in';

async function check(code: string): Promise<OutputOf<'invitations.check'>> {
  if (code) return api.call('invitations.check', { code });
  throw new Error(
    'This link has no code. Open the whole link that you were sent, with the part after the #.',
  );
}

export default function JoinPage(): ReactNode {
  // Not a cached read: each try counts as a guess.
  const { mutate, data: offer, error, variables: code = '' } = useMutation({ mutationFn: check });
  useEffect(() => {
    const begin = (): void => mutate(location.hash.slice(1));
    begin();
    window.addEventListener('hashchange', begin);
    return () => window.removeEventListener('hashchange', begin);
  }, [mutate]);

  async function join(field: (name: string) => string): Promise<void> {
    await signInWith('invitation', { code, username: field('username'), password: readNewPassword(field) });
    location.replace('/');
  }

  if (!offer) {
    const mayPass = code !== '' && !hasCode(error, 'not_found');
    return (
      <AuthCard title="Join Drover">
        {error ? (
          <>
            <ErrorNote error={error} retry={mayPass ? () => mutate(code) : undefined} />
            <ButtonLink href="/login">Sign in</ButtonLink>
          </>
        ) : (
          <Skeleton />
        )}
      </AuthCard>
    );
  }
  return (
    <AuthCard title="Join Drover">
      <p className="wrap-anywhere">
        You are invited as {offer.role === 'admin' ? 'an' : 'a'} <b className="font-semibold">{offer.role}</b>
        {offer.teamName && (
          <>
            , in the team <b className="font-semibold">{offer.teamName}</b>
          </>
        )}
        . <span className="text-muted">You can {ROLE_WORDS[offer.role].can}.</span>
      </p>
      <Form
        onSubmit={join}
        footer={(busy) => (
          <Button type="submit" variant="primary" busy={busy}>
            Join
          </Button>
        )}
      >
        <Field
          label="Username"
          name="username"
          autoComplete="username"
          help="Others share with you by this name."
          maxLength={LIMITS.nameChars}
          required
          autoFocus
        />
        <NewPasswordFields />
      </Form>
    </AuthCard>
  );
}
