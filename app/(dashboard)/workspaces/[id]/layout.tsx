'use client';
// The frame of a workspace's pages. A page gets a flex column that fills the rest of the height.
import { SearchX } from 'lucide-react';
import { useParams, useSelectedLayoutSegment } from 'next/navigation';
import type { ReactNode } from 'react';
import { useIsOffline } from '@/app/client/machines';
import { InProject } from '@/app/client/permissions';
import { refresh, useWorkspace } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { PageTitle } from '@/app/ui/page-title';
import { EmptyState, ErrorNote, Skeleton } from '@/app/ui/states';
import { useShowing } from '../../inbox/showing';
import { WhileOnline } from '../../machines/offline';
import { nameOf } from '../naming';
import { Overview } from '../overview/overview';
import { StatusNote } from '../status-note';
import { OVERVIEW, tabsOf } from '../tabs';
import { WorkspaceHeader } from '../workspace-header';

export default function WorkspaceLayout({ children }: { children: ReactNode }): ReactNode {
  const { id } = useParams<{ id: string }>();
  const { workspace, gone, error } = useWorkspace(id);
  useShowing(`/workspaces/${id}`);
  const isOffline = useIsOffline(workspace?.nodeId);
  const segment = useSelectedLayoutSegment();

  if (!workspace) {
    const retry = (): Promise<void> => refresh(['workspaces.list', 'workspaces.get']);
    return (
      <>
        <PageTitle title="Workspace" />
        <h1 className="sr-only">Workspace</h1>
        {gone ? (
          <EmptyState
            icon={SearchX}
            title="There is no such workspace"
            text="It may have been deleted, or its project removed or no longer shared with you."
          >
            <ButtonLink href="/projects">See all projects</ButtonLink>
          </EmptyState>
        ) : (
          <div className="p-4">{error ? <ErrorNote error={error} retry={retry} /> : <Skeleton />}</div>
        )}
      </>
    );
  }

  // A page that this workspace does not have gives way to the Overview, which says why.
  const tab = tabsOf(workspace).find((each) => each.segment === segment);
  return (
    <InProject value={workspace.projectId}>
      <WorkspaceHeader workspace={workspace} current={tab ?? OVERVIEW} />
      {isOffline && <PageTitle title={nameOf(workspace)} />}
      <StatusNote workspace={workspace} />
      <div className="flex min-h-0 flex-1 flex-col">
        <WhileOnline nodeId={workspace.nodeId}>
          {tab ? children : <Overview workspace={workspace} />}
        </WhileOnline>
      </div>
    </InProject>
  );
}
