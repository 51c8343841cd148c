'use client';
// A workspace's checkpoints and commits.
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Loaded } from '@/app/ui/states';
import { History } from '../../../review/history/history';

export default function HistoryPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return (
    <div className="@container relative min-h-0 flex-1 overflow-y-auto">
      <title>History · Drover</title>
      <div className="mx-auto max-w-6xl p-4 pb-10 md:px-8 md:pt-6">
        <Loaded query={useRead('workspaces.get', { id })}>
          {(workspace) => <History workspace={workspace} />}
        </Loaded>
      </div>
    </div>
  );
}
