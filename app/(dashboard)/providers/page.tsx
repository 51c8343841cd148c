'use client';
// Providers. Its code loads only once it is wanted.
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { PageFrame } from '@/app/ui/page-frame';
import { Skeleton } from '@/app/ui/states';

const ProviderList = dynamic(async () => (await import('./provider-list')).ProviderList, {
  ssr: false,
  loading: () => <Skeleton />,
});

export default function ProvidersPage(): ReactNode {
  return (
    <PageFrame
      title="Providers"
      subtitle="Where pi gets its models. Other agents use their own logins."
      narrow
    >
      <ProviderList />
    </PageFrame>
  );
}
