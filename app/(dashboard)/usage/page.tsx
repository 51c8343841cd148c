'use client';
// Usage. Its days are the browser's, so it is not rendered on the server.
import dynamic from 'next/dynamic';
import { PageFrame } from '@/app/ui/page-frame';
import { Skeleton } from '@/app/ui/states';

export default dynamic(async () => (await import('./report')).Report, {
  ssr: false,
  loading: () => (
    <PageFrame title="Usage">
      <Skeleton />
    </PageFrame>
  ),
});
