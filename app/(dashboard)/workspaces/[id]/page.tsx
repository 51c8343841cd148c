'use client';
// A workspace's first page.
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useWorkspace } from '@/app/client/queries';
import { Overview } from '../overview/overview';

export default function OverviewPage(): ReactNode {
  const { workspace } = useWorkspace(useParams<{ id: string }>().id);
  return workspace && <Overview workspace={workspace} />;
}
