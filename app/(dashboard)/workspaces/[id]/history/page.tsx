'use client';
// A workspace's checkpoints and commits.
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useWorkspace } from '@/app/client/queries';
import { PageTitle } from '@/app/ui/page-title';
import { History } from '../../../review/history/history';

export default function HistoryPage(): ReactNode {
  const { workspace } = useWorkspace(useParams<{ id: string }>().id);
  return (
    <div className="@container relative min-h-0 flex-1 overflow-y-auto">
      <PageTitle title="History" />
      <div className="mx-auto max-w-6xl p-4 pb-10 md:px-8 md:pt-6">
        {workspace && <History workspace={workspace} />}
      </div>
    </div>
  );
}
