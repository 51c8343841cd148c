'use client';
// Where a scanned code leads: it signs the device in, and goes on to installing and notifications.
import { useMutation } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { api, hasCode } from '@/app/client/api';
import { ThisDevice } from '@/app/install/this-device';
import { registerWorker } from '@/app/install/register';
import { Button, ButtonLink } from '@/app/ui/button';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import { AuthCard } from '../auth-card';
import { signInWith } from '../sign-in';

/** Takes the code out of the address, and so out of the history and of an app installed from here. */
function takeCode(): string {
  const code = location.hash.slice(1);
  if (code) history.replaceState(history.state, '', location.pathname);
  return code;
}

/** Gives whether the device is signed in. */
async function enter(code: string): Promise<boolean> {
  let refusal: unknown;
  if (code) await signInWith('code', { code }).catch((error: unknown) => (refusal = error));
  try {
    // A used code is no fault on a device that it has signed in.
    await api.call('auth.me', {});
  } catch (error) {
    if (refusal || !hasCode(error, 'unauthenticated')) throw refusal ?? error;
    return false;
  }
  // Switching push on tries again, and says why it fails.
  void Promise.allSettled([registerWorker()]);
  return true;
}

export default function PairPage(): ReactNode {
  const { mutate, data: isIn, error, variables: code = '' } = useMutation({ mutationFn: enter });
  useEffect(() => {
    // A second scan may land in the same tab.
    const begin = (): void => mutate(takeCode());
    begin();
    window.addEventListener('hashchange', begin);
    return () => window.removeEventListener('hashchange', begin);
  }, [mutate]);

  if (isIn) {
    return (
      <>
        <title>Signed in · Drover</title>
        <div className="text-center">
          <h1 className="text-xl font-semibold tracking-tight">You are signed in</h1>
          <p className="mt-1 text-balance text-muted">Two more steps, and your agents can call you here.</p>
        </div>
        <ThisDevice />
        <Button variant="primary" onClick={() => location.replace('/')}>
          Open Drover
        </Button>
      </>
    );
  }
  if (isIn === undefined && !error) {
    return (
      <AuthCard title="Signing in…">
        <Skeleton rows={2} />
      </AuthCard>
    );
  }
  return (
    <AuthCard title="Scan the sign-in code">
      {error && (
        <ErrorNote error={error} retry={hasCode(error, 'unreachable') ? () => mutate(code) : undefined} />
      )}
      <p className="text-muted">
        On a device that is signed in, open Settings and choose <b className="text-ink">Sign in a phone</b>.
        Scan the sign-in code with this device’s camera.
      </p>
      <ButtonLink href="/login?next=/pair">Use the password instead</ButtonLink>
    </AuthCard>
  );
}
