// Says whose a shared project is, and how it is shared.
import { Eye, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { classes } from '@/app/ui/classes';
import type { Project } from '@/lib/contracts/projects';

/** `short` leaves the way of sharing to the icon. */
export function Whose({ project, short }: { project?: Project; short?: boolean }): ReactNode {
  const works = useCan()('sessions:write', project?.id);
  if (!project || project.access === 'own') return null;
  const Icon = works ? Users : Eye;
  const text = `Shared by ${project.ownerName}, to ${works ? 'work in' : 'view only'}`;
  return (
    <span
      title={text}
      className={classes('flex min-w-0 items-center gap-1 text-xs text-muted', short && 'max-w-24 shrink-0')}
    >
      <Icon className="size-3.5" />
      <span className="truncate">{short ? project.ownerName : text}</span>
    </span>
  );
}
