'use client';
// What the user may do on a project's pages depends on how it is shared.
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { InProject } from '@/app/client/permissions';

export default function ProjectLayout({ children }: { children: ReactNode }): ReactNode {
  return <InProject value={useParams<{ id: string }>().id}>{children}</InProject>;
}
