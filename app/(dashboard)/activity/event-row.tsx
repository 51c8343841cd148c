// One event: who did what, and when.
import {
  Activity,
  File,
  Folder,
  GitBranch,
  GitCommitHorizontal,
  History,
  MessageSquare,
  SquareTerminal,
  User,
  type LucideIcon,
} from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useProject } from '@/app/client/queries';
import type { DroverEvent } from '@/lib/contracts/events';
import { fieldOf, sentenceOf } from './sentences';

const ICONS: Record<string, LucideIcon> = {
  user: User,
  project: Folder,
  session: SquareTerminal,
  workspace: GitBranch,
  git: GitCommitHorizontal,
  comment: MessageSquare,
  checkpoint: History,
  file: File,
};

function subjectOf(event: DroverEvent): { name: string; href: string } {
  if ('branch' in event.data) {
    const name = fieldOf(event, 'branch') || 'a workspace';
    return { name, href: `/workspaces/${fieldOf(event, 'workspaceId')}` };
  }
  const href = event.sessionId ? `/sessions/${event.sessionId}` : `/projects/${event.projectId}`;
  return { name: fieldOf(event, 'name'), href };
}

function Subject({ event }: { event: DroverEvent }): ReactNode {
  const { name, href } = subjectOf(event);
  if (!name) return null;
  return (
    <Link
      href={href}
      prefetch={false}
      className="font-medium text-ink underline decoration-line-strong underline-offset-3 hover:decoration-ink"
    >
      {name}
    </Link>
  );
}

export function EventRow({ event }: { event: DroverEvent }): ReactNode {
  const { before, after, detail } = sentenceOf(event);
  const project = useProject(event.projectId ?? '');
  const Icon = ICONS[event.type.split('.')[0] ?? ''] ?? Activity;
  const time = new Date(event.createdAt);
  return (
    <li className="flex gap-3 px-3.5 py-2.5 text-muted">
      <Icon className="mt-0.5" />
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p>
          {before && (
            <>
              <span className="font-medium text-ink">{event.actor.name}</span> {before}{' '}
            </>
          )}
          <Subject event={event} /> {after}
        </p>
        {detail && <p className="line-clamp-2 text-xs">{detail}</p>}
      </div>
      {event.sessionId && (
        <span className="max-w-40 truncate text-xs leading-5 max-md:hidden">{project?.name}</span>
      )}
      <time
        dateTime={event.createdAt}
        title={time.toLocaleString()}
        className="text-xs leading-5 whitespace-nowrap tabular-nums"
      >
        {time.toLocaleTimeString([], { timeStyle: 'short' })}
      </time>
    </li>
  );
}
