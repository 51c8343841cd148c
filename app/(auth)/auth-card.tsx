// The heading and box of a login or set-up step.
import type { ReactNode } from 'react';

export function AuthCard({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <>
      <title>{title}</title>
      <h1 className="text-center text-xl font-semibold tracking-tight">{title}</h1>
      <div className="card grid grid-cols-1 gap-4 rounded-xl p-5 sm:p-6">{children}</div>
    </>
  );
}

export function SetupLinkNeeded(): ReactNode {
  return (
    <AuthCard title="Set up Drover">
      <p>Drover has no password yet.</p>
      <p className="text-muted">
        Open the one-time set-up link that the server printed in the terminal where you started it. If that is
        gone, start the server again and it prints the link again.
      </p>
    </AuthCard>
  );
}
