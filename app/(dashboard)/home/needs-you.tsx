// The sessions that cannot go on without a person: waiting, lost or failed.
import { Archive, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { Age } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import { ReviveButton } from '../sessions/revive-button';
import { archive } from '../sessions/session-actions';
import { Origin } from '../sessions/session-facts';
import { SessionLink } from '../sessions/session-link';
import { endingOf } from '../sessions/session-state';
import { StateIcon } from '../sessions/state-icon';

function Row({ session }: { session: Session }): ReactNode {
  const waiting = session.status === 'running';
  return (
    <li className="relative flex flex-wrap items-center justify-end gap-x-3 gap-y-1 py-2.5 pr-2.5 pl-3.5 hover:bg-attention-fill/6">
      <div className="grid flex-1 basis-52 grid-cols-[auto_minmax(0,1fr)] items-center gap-x-2.5">
        <span className="mt-[3px] self-start">
          <StateIcon session={session} />
        </span>
        <div className="flex gap-x-3 max-md:flex-col md:items-baseline">
          <SessionLink id={session.id} className="stretched truncate font-medium">
            {session.name}
          </SessionLink>
          <span className="flex min-w-0 gap-1 text-xs text-muted">
            <Origin session={session} /> · <Age since={session.endedAt ?? session.activityAt} />
          </span>
        </div>
        <p className="col-start-2 line-clamp-3 wrap-anywhere text-muted">
          {waiting ? (session.activityMessage ?? 'Waiting for your answer.') : endingOf(session)}
        </p>
      </div>
      {waiting ? (
        <span aria-hidden className="flex items-center gap-1 pr-1.5 font-medium text-attention">
          <span className="max-md:hidden">Answer</span>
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
    </li>
  );
}

export function NeedsYou({ sessions }: { sessions: Session[] }): ReactNode {
  return (
    <Section title="Needs you" count={sessions.length}>
      <ul className="divide-y divide-attention-fill/20 overflow-hidden rounded-lg border border-attention-fill/35 bg-attention-fill/5">
        {sessions.map((session) => (
          <Row key={session.id} session={session} />
        ))}
      </ul>
    </Section>
  );
}
