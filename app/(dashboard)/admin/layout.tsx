'use client';
// The admin's pages. Nothing in them is mounted, and so nothing is read, until the user is known to be an admin.
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { PageFrame } from '@/app/ui/page-frame';
import { PageTitle } from '@/app/ui/page-title';
import { EmptyState, Loaded } from '@/app/ui/states';

export default function AdminLayout({ children }: { children: ReactNode }): ReactNode {
  const me = useRead('auth.me', {});
  if (!me.data)
    return (
      <PageFrame title="Admin">
        <Loaded query={me}>{() => null}</Loaded>
      </PageFrame>
    );
  if (me.data.role === 'admin') return children;
  return (
    <EmptyState
      icon={Lock}
      title="This page is for admins"
      text={`You are signed in as ${me.data.username}, a ${me.data.role}. An admin can change your role.`}
    >
      <PageTitle title="Admin" />
      <ButtonLink href="/">Go to Home</ButtonLink>
    </EmptyState>
  );
}
