'use client';
// Providers. Its code loads only once it is wanted.
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { Skeleton } from '@/app/ui/states';
import { SettingsFrame } from '../settings/frame';

const ProviderList = dynamic(async () => (await import('./provider-list')).ProviderList, {
  ssr: false,
  loading: () => <Skeleton />,
});

export default function ProvidersPage(): ReactNode {
  return (
    <SettingsFrame title="Providers" subtitle="Where pi gets its models. Other agents use their own logins.">
      <ProviderList />
    </SettingsFrame>
  );
}
