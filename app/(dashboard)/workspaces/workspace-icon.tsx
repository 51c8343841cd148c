// A workspace's kind, or its state when it is not simply ready.
import { Archive, Folder, GitBranch, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { Workspace } from '@/lib/contracts/workspaces';

const STATES = {
  preparing: {
    Icon: LoaderCircle,
    label: 'Preparing',
    look: 'animate-spin text-accent-ink [animation-duration:1.6s]',
  },
  failed: { Icon: TriangleAlert, label: 'Not ready', look: 'text-attention' },
  archived: { Icon: Archive, label: 'Archived', look: 'text-muted' },
};

export function WorkspaceIcon({ workspace: { status, isMain } }: { workspace: Workspace }): ReactNode {
  if (status === 'ready') {
    const Icon = isMain ? Folder : GitBranch;
    return <Icon className="size-3.5 text-muted" />;
  }
  const { Icon, label, look } = STATES[status];
  return (
    <span role="img" aria-label={label} title={label} className="flex shrink-0">
      <Icon className={classes('size-3.5 stroke-2', look)} />
    </span>
  );
}
