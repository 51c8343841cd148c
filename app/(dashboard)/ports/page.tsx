'use client';
// Ports. The sidebar links here from every page, so the list's code loads only once it is wanted.
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { PageFrame } from '@/app/ui/page-frame';
import { Skeleton } from '@/app/ui/states';

const PortList = dynamic(async () => (await import('./port-list')).PortList, {
  ssr: false,
  loading: () => <Skeleton />,
});

export default function PortsPage(): ReactNode {
  return (
    <PageFrame title="Ports" narrow>
      <PortList />
    </PageFrame>
  );
}
