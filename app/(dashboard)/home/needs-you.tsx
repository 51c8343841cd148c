// What cannot go on without a person: sessions that wait, were lost or failed, and failed workspaces.
import { Archive, ChevronRight } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { IconButton } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { Age, WithCode } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { ReviveButton } from '../sessions/revive-button';
import { archive } from '../sessions/session-actions';
import { Origin } from '../sessions/session-facts';
import { SessionLink } from '../sessions/session-link';
import { endingOf } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';
import { nameOf } from '../workspaces/naming';
import { MendButton } from '../workspaces/status-note';
import { WorkspaceIcon } from '../workspaces/workspace-icon';
import { useNeedsYou } from './use-needs-you';

const LINK = 'stretched truncate font-medium';

function Row({
  icon,
  link,
  facts,
  text,
  children,
}: Record<'icon' | 'link' | 'facts' | 'text' | 'children', ReactNode>): ReactNode {
  return (
    <li className="relative flex flex-wrap items-center justify-end gap-x-3 gap-y-1 py-2.5 pr-2.5 pl-3.5 hover:bg-attention-fill/6">
      <div className="grid flex-1 basis-52 grid-cols-[auto_minmax(0,1fr)] items-center gap-x-2.5">
        <span className="mt-[3px] self-start">{icon}</span>
        <div className="flex gap-x-3 max-md:flex-col md:items-baseline">
          {link}
          <span className="flex min-w-0 gap-1 text-xs text-muted">{facts}</span>
        </div>
        <p className="col-start-2 line-clamp-3 wrap-anywhere text-muted">{text}</p>
      </div>
      {children}
    </li>
  );
}

function SessionRow({ session }: { session: Session }): ReactNode {
  const waiting = session.status === 'running';
  const mayAct = useCan()('sessions:write');
  const text = waiting ? (session.activityMessage ?? 'Waiting for your answer.') : endingOf(session);
  return (
    <Row
      icon={<StateIcon session={session} />}
      link={
        <SessionLink id={session.id} className={LINK}>
          {session.name}
        </SessionLink>
      }
      facts={
        <>
          <Origin session={session} /> · <Age since={session.endedAt ?? session.activityAt} />
        </>
      }
      text={session.pending ? <WithCode text={text} /> : text}
    >
      {waiting || !mayAct ? (
        <span aria-hidden className="flex items-center gap-1 pr-1.5 font-medium text-attention">
          <span className="max-md:hidden">{session.pending || !mayAct ? 'Look' : 'Answer'}</span>
          <ChevronRight />
        </span>
      ) : (
        <div className="flex gap-1">
          <ReviveButton session={session} />
          <IconButton
            icon={Archive}
            label={`Archive ${session.name}`}
            onClick={() => archive(session)}
            className="relative"
          />
        </div>
      )}
    </Row>
  );
}

function WorkspaceRow({ workspace }: { workspace: Workspace }): ReactNode {
  const project = useProject(workspace.projectId);
  return (
    <Row
      icon={<WorkspaceIcon workspace={workspace} />}
      link={
        <Link href={`/workspaces/${workspace.id}`} prefetch={false} className={LINK}>
          {nameOf(workspace)}
        </Link>
      }
      facts={<span className="truncate">{project?.name} · Workspace</span>}
      text={<WithCode text={workspace.problem?.message ?? 'It could not be prepared.'} />}
    >
      <MendButton workspace={workspace} />
    </Row>
  );
}

export function NeedsYou(): ReactNode {
  const { sessions, workspaces, total } = useNeedsYou();
  if (total === 0) return null;
  return (
    <Section title="Needs you" count={total}>
      <ul className="divide-y divide-attention-fill/20 overflow-hidden rounded-lg border border-attention-fill/35 bg-attention-fill/5">
        {sessions.map((session) => (
          <SessionRow key={session.id} session={session} />
        ))}
        {workspaces.map((workspace) => (
          <WorkspaceRow key={workspace.id} workspace={workspace} />
        ))}
      </ul>
    </Section>
  );
}
