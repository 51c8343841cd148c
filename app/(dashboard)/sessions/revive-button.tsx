// The one click that brings back a session that is not running.
import { ArchiveRestore, Play, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useWorkspaces } from '@/app/client/queries';
import { WorkButton } from '@/app/ui/work-button';
import type { Session } from '@/lib/contracts/sessions';

const WAYS = {
  restore: { action: 'sessions.restore', label: 'Restore', icon: ArchiveRestore },
  resume: { action: 'sessions.resume', label: 'Resume', icon: Play },
  restart: { action: 'sessions.restart', label: 'Restart', icon: RotateCw },
} as const;

function wayBack(session: Session): keyof typeof WAYS {
  if (session.archivedAt) return 'restore';
  return session.canResume ? 'resume' : 'restart';
}

export function ReviveButton({ session }: { session: Session }): ReactNode {
  const { action, label, icon } = WAYS[wayBack(session)];
  const live = useWorkspaces().data;
  const isPutAway = live !== undefined && !live.some(({ id }) => id === session.workspaceId);
  if (!useCan()('sessions:write', session.projectId)) return null;
  // Its next message opens it again.
  if (session.kind === 'chat' && !session.archivedAt && !isPutAway) return null;

  // A session cannot run while its workspace is archived.
  const work = (): Promise<unknown> =>
    isPutAway
      ? change('workspaces.restore', { id: session.workspaceId })
      : change(action, { id: session.id });
  return (
    <WorkButton icon={isPutAway ? ArchiveRestore : icon} work={work} className="relative">
      {isPutAway ? 'Restore workspace' : label}
    </WorkButton>
  );
}
