// Says why a workspace is not ready, with the ways out.
import { Archive, ArchiveRestore, LoaderCircle, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { Note } from '@/app/ui/states';
import { Age, WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { Problem, Workspace } from '@/lib/contracts/workspaces';

function ProblemText({ problem }: { problem: Problem | null }): ReactNode {
  return (
    problem && (
      <>
        <WithCode text={problem.message} /> <span className="text-muted">{problem.hint}</span>
      </>
    )
  );
}

/** The one click that brings a workspace back. */
export function MendButton({
  workspace: { id, status, missing, isMain },
}: {
  workspace: Workspace;
}): ReactNode {
  if (!useCan()('workspaces:write') || isMain) return null;
  const [action, icon, label] =
    status === 'archived'
      ? (['workspaces.restore', ArchiveRestore, 'Restore'] as const)
      : (['workspaces.retry', RotateCw, missing ? 'Make it again' : 'Retry'] as const);
  return (
    <WorkButton icon={icon} work={() => change(action, { id })} className="relative">
      {label}
    </WorkButton>
  );
}

export function StatusNote({ workspace }: { workspace: Workspace }): ReactNode {
  const { id, status, step, problem, missing, archivedAt, isMain } = workspace;
  const mayMend = useCan()('workspaces:write') && !isMain;
  const skip = mayMend && !missing && (
    <WorkButton
      variant="ghost"
      title="Stop preparing, and start its sessions"
      work={() => change('workspaces.retry', { id, skip: true })}
    >
      Go on as it is
    </WorkButton>
  );

  if (status === 'ready') return null;
  if (status === 'preparing') {
    return (
      <div className="shrink-0 [&_.lucide-loader-circle]:animate-spin">
        <Note bar icon={LoaderCircle} actions={skip}>
          <span className="font-medium">{step ?? 'Preparing'}…</span>{' '}
          <span className="text-muted">Sessions start by themselves once the workspace is ready.</span>
        </Note>
      </div>
    );
  }
  const mend = <MendButton workspace={workspace} />;
  if (archivedAt) {
    return (
      <Note bar icon={Archive} tone={problem ? 'warning' : 'info'} actions={mayMend && mend}>
        Archived <Age since={archivedAt} suffix=" ago" />.{' '}
        <span className="text-muted">
          Restoring it brings back its commits, uncommitted work and sessions.
        </span>
        <p>
          <ProblemText problem={problem} />
        </p>
      </Note>
    );
  }
  return (
    <Note
      bar
      tone="warning"
      actions={
        mayMend && (
          <>
            {mend}
            {skip}
          </>
        )
      }
    >
      <ProblemText problem={problem} />
    </Note>
  );
}
