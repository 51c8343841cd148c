// One event: who did what, and when.
import {
  BotMessageSquare,
  Activity,
  Bookmark,
  Braces,
  CalendarClock,
  Database,
  DatabaseBackup,
  EthernetPort,
  File,
  Folder,
  GitBranch,
  GitCommitHorizontal,
  History,
  KeySquare,
  ListOrdered,
  ListTree,
  Mail,
  MessageSquare,
  Puzzle,
  Server,
  ShieldCheck,
  SquareKanban,
  SquareTerminal,
  User,
  Users,
  Webhook,
  type LucideIcon,
} from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useProject, useWorkspaces } from '@/app/client/queries';
import type { DroverEvent } from '@/lib/contracts/events';
import { nameOf } from '../workspaces/naming';
import { isComplete } from './sentence';
import { fieldOf, sentenceOf } from './sentences';
import { taskSubjectOf } from './task-sentences';

const ICONS: Record<string, LucideIcon> = {
  user: User,
  invitation: User,
  team: Users,
  share: Users,
  webhook: Webhook,
  backup: DatabaseBackup,
  standing: BotMessageSquare,
  key: KeySquare,
  project: Folder,
  session: SquareTerminal,
  input: ListOrdered,
  message: Mail,
  store: Database,
  chat: MessageSquare,
  approval: ShieldCheck,
  workspace: GitBranch,
  git: GitCommitHorizontal,
  comment: MessageSquare,
  checkpoint: History,
  file: File,
  service: Server,
  port: EthernetPort,
  address: Bookmark,
  variable: Braces,
  task: SquareKanban,
  queue: SquareKanban,
  plan: ListTree,
  schedule: CalendarClock,
  extension: Puzzle,
  ext: Puzzle,
};

function useSubject(event: DroverEvent): { name: string; href: string } {
  const project = useProject(event.projectId ?? '');
  const workspace = useWorkspaces().data?.find(({ id }) => id === event.data.workspaceId);
  const ofTasks = taskSubjectOf(event);
  if (ofTasks) return ofTasks;
  // These events carry ids, and no names.
  if (event.data.scope === 'workspace')
    return { name: workspace ? nameOf(workspace) : '', href: `/workspaces/${workspace?.id}/services` };
  if (/^(variable|address)\./.test(event.type))
    return { name: project?.name ?? '', href: `/projects/${event.projectId}` };
  if (event.type.startsWith('store.'))
    return { name: project?.name ?? '', href: `/projects/${event.projectId}/store` };
  if ('branch' in event.data) {
    const name = fieldOf(event, 'branch') || (workspace?.isMain ? nameOf(workspace) : 'a workspace');
    return { name, href: `/workspaces/${fieldOf(event, 'workspaceId')}` };
  }
  const href = event.sessionId ? `/sessions/${event.sessionId}` : `/projects/${event.projectId}`;
  return { name: fieldOf(event, 'name'), href };
}

function Subject({ event }: { event: DroverEvent }): ReactNode {
  const { name, href } = useSubject(event);
  if (!name || isComplete(event.type)) return null;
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

/** On the page of its subject, `pronoun` stands for that. */
export function EventRow({ event, pronoun }: { event: DroverEvent; pronoun?: boolean }): ReactNode {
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
          {pronoun ? before ? 'it' : 'It' : <Subject event={event} />} {after}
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
