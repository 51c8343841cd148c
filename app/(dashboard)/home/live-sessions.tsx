// Home's cards. A session that has started others has their list beside it, or below it on a phone.
import type { ReactNode } from 'react';
import type { Session } from '@/lib/contracts/sessions';
import { type Family, membersOf } from '../sessions/family';
import { SessionList } from '../sessions/session-list';
import { byUrgency } from '../sessions/session-state';
import { SessionCard } from './session-card';

/** As many as are beside one card. */
const CHILD_ROWS = 4;

/** The families whose head is running. The children of one that has ended move up. */
export function liveOf(families: Family<Session>[]): Family<Session>[] {
  return families.flatMap((family) =>
    family.session.status === 'running' ? [family] : liveOf(family.children),
  );
}

function WithChildren({ session, children }: Family<Session>): ReactNode {
  const below = byUrgency(membersOf(children).map((member) => member.session));
  return (
    <li className="col-span-full grid grid-cols-1 items-start gap-x-3 gap-y-2 @2xl:grid-cols-subgrid">
      <SessionCard session={session} />
      <div
        role="group"
        aria-label={`Started by ${session.name}`}
        className="grid grid-cols-1 gap-1.5 @max-2xl:ml-2 @max-2xl:border-l @max-2xl:pl-2 @2xl:col-[2/-1]"
      >
        <SessionList
          sessions={below}
          under={session.id}
          rows={CHILD_ROWS}
          caption={`Started by ${session.name}`}
        />
      </div>
    </li>
  );
}

export function LiveSessions({ families }: { families: Family<Session>[] }): ReactNode {
  // Those that take a whole row come first, where they leave no gap.
  const parents = families.filter(({ children }) => children.length > 0);
  const single = families.filter(({ children }) => children.length === 0);
  return (
    <ul className="@container grid grid-cols-[repeat(auto-fill,minmax(min(20rem,100%),1fr))] gap-3">
      {parents.map((family) => (
        <WithChildren key={family.session.id} {...family} />
      ))}
      {single.map(({ session }) => (
        <li key={session.id}>
          <SessionCard session={session} />
        </li>
      ))}
    </ul>
  );
}
