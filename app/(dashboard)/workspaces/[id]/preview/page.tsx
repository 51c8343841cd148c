'use client';
// A workspace's running app. The service or port that it shows is part of the address.
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useWorkspace } from '@/app/client/queries';
import { PageTitle } from '@/app/ui/page-title';
import { PreviewPanel } from '../../../preview/preview-panel';

export default function PreviewPage(): ReactNode {
  const { workspace } = useWorkspace(useParams<{ id: string }>().id);
  const [query, setQuery] = useAddressQuery();
  return (
    <>
      <PageTitle title="Preview" />
      {workspace && (
        <PreviewPanel
          workspace={workspace}
          asked={query.get('show') || undefined}
          onChoose={(show) => setQuery({ show })}
        />
      )}
    </>
  );
}
