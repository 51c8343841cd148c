// A session that waits for its workspace: what is being done there, or why that failed.
import type { ReactNode } from 'react';
import { useWorkspace } from '@/app/client/queries';
import { Note, Skeleton } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { useShowing } from '../../inbox/showing';
import { useSessionRights } from '../../sharing/rights';
import { PreparationLog, useLog } from '../../workspaces/preparation-log';
import { StatusNote } from '../../workspaces/status-note';

function Progress({ workspace }: { workspace: Workspace }): ReactNode {
  useShowing(`/workspaces/${workspace.id}`);
  return (
    <>
      <StatusNote workspace={workspace} />
      <PreparationLog text={useLog(workspace)} className="min-h-0 flex-1" />
    </>
  );
}

export function PendingBody({ session }: { session: Session }): ReactNode {
  const { workspaceId, prompt } = session;
  const { seesProject, isAlone } = useSessionRights(session);
  const { workspace } = useWorkspace(workspaceId, seesProject);
  return (
    <>
      {workspace ? (
        <Progress workspace={workspace} />
      ) : (
        <div className="flex-1 p-4">
          {isAlone ? <Note>It starts once its workspace is ready.</Note> : <Skeleton />}
        </div>
      )}
      {prompt && (
        <div className="card m-3 shrink-0 px-3.5 py-2.5">
          <p className="text-xs text-muted">The agent gets this as soon as it starts</p>
          <p className="line-clamp-4 wrap-anywhere whitespace-pre-wrap">{prompt}</p>
        </div>
      )}
    </>
  );
}
