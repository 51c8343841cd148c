// The frame of the pages that come before signing in.
import type { ReactNode } from 'react';
import { Logo } from '../ui/logo';

export default function AuthLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <main className="mx-auto flex min-h-dvh max-w-sm flex-col justify-center gap-5 px-4 pt-6 pb-[14vh]">
      <Logo className="mx-auto size-11" />
      {children}
    </main>
  );
}
