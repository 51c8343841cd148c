// Marks a workspace whose app is running.
import { CirclePlay } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';

/** Every mark shares one request, which the events of services renew. */
export function RunningMark({ workspaceId }: { workspaceId: string }): ReactNode {
  const active = useRead('services.listActive', {}).data?.items ?? [];
  const names = active.flatMap((each) =>
    each.workspaceId === workspaceId && each.status === 'ready' && each.pid ? each.name : [],
  );
  if (names.length === 0) return null;
  const label = `Running: ${names.join(', ')}`;
  return (
    <span role="img" aria-label={label} title={label} className="flex shrink-0">
      <CirclePlay className="size-3.5 stroke-2 text-good" />
    </span>
  );
}
