// Inbox items as rows.
import { X } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useProject, useSessions, useWorkspaces } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Age, WithCode } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { InboxItem } from '@/lib/contracts/inbox';
import { ReviveButton } from '../sessions/revive-button';
import { nameOf } from '../workspaces/naming';
import { MendButton } from '../workspaces/status-note';
import { InboxApproval } from './inbox-approval';
import { KINDS } from './kinds';
import { settle } from './use-inbox';

function Row({ item }: { item: InboxItem }): ReactNode {
  const { label, icon: Icon, look } = KINDS[item.kind];
  const project = useProject(item.projectId ?? '');
  const session = useSessions().data?.find(({ id }) => id === item.sessionId);
  const workspace = useWorkspaces().data?.find(({ id }) => id === item.workspaceId);
  const place = [project?.name, item.sessionId && workspace?.isMain === false && nameOf(workspace)];
  const mend = item.sessionId
    ? session && session.status !== 'running' && <ReviveButton session={session} />
    : workspace?.status === 'failed' && <MendButton workspace={workspace} />;

  return (
    <li
      className={classes(
        'relative flex items-start gap-x-2.5 py-2.5 pr-1.5 pl-3.5',
        item.kind === 'waiting' ? 'bg-attention-fill/8 hover:bg-attention-fill/12' : 'hover:bg-hover',
      )}
    >
      <span role="img" aria-label={label} title={label} className="mt-[3px]">
        <Icon className={classes('size-3.5 stroke-[2.25]', look)} />
      </span>
      <div className="flex min-w-0 flex-1 items-start gap-x-3 gap-y-2 max-md:flex-col md:items-center">
        <div className="w-full min-w-0">
          {/* An approval's buttons reach up into this line. */}
          <div
            className={classes(
              'flex gap-x-3 max-md:flex-col md:items-baseline',
              item.approvalId && 'md:pr-45',
            )}
          >
            <Link href={item.url} prefetch={false} className="stretched truncate font-medium">
              {item.title}
            </Link>
            <span className="flex min-w-0 shrink-3 gap-1 text-xs text-muted">
              <span className="truncate">{place.filter(Boolean).join(' · ') || 'Drover'}</span> ·{' '}
              <Age since={item.createdAt} />
            </span>
          </div>
          {item.approvalId ? (
            <InboxApproval id={item.approvalId} body={item.body} />
          ) : (
            <p className={classes('line-clamp-3 wrap-anywhere', item.kind !== 'waiting' && 'text-muted')}>
              <WithCode text={item.body} />
            </p>
          )}
        </div>
        {item.kind === 'failed' && mend}
      </div>
      <IconButton
        icon={X}
        label={`Dismiss ${item.title}`}
        onClick={() => attempt(settle('inbox.dismiss', [item]))}
        className="relative max-md:-mt-1 md:self-center"
      />
    </li>
  );
}

export function InboxList({ items }: { items: InboxItem[] }): ReactNode {
  return (
    <ul className="card divide-y overflow-hidden">
      {items.map((item) => (
        <Row key={item.id} item={item} />
      ))}
    </ul>
  );
}
