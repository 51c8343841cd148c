// The one click that brings back a session that is not running.
import { useMutation } from '@tanstack/react-query';
import { ArchiveRestore, Play, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { Button } from '@/app/ui/button';
import { showError } from '@/app/ui/toast';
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
  const revive = useMutation({ mutationFn: () => change(action, { id: session.id }), onError: showError });
  return (
    <Button icon={icon} busy={revive.isPending} onClick={() => revive.mutate()} className="relative">
      {label}
    </Button>
  );
}
