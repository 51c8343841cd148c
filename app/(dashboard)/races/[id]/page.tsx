'use client';
// A race: its attempts side by side, the best first.
import { MessageSquareReply } from 'lucide-react';
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { InProject, useCan } from '@/app/client/permissions';
import { useProject, useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Body } from '@/app/ui/tabbed-frame';
import type { Race } from '@/lib/contracts/tasks';
import { count } from '@/lib/format';
import { Found, ItemFrame } from '../../tasks/frame';
import { FollowUp } from '../../tasks/task/follow-up';
import { Attempt } from '../attempt';

function RaceView({ race: { id, title, attempts } }: { race: Race }): ReactNode {
  const project = useProject(attempts[0]?.projectId ?? '');
  const isDecided = attempts.some(({ status }) => status === 'landing' || status === 'done');
  const takesFollowUp =
    useCan()('tasks:write') && !isDecided && attempts.some(({ status }) => status !== 'cancelled');
  const rule = isDecided
    ? 'One is picked, and the others are archived.'
    : 'Ranked by the check, then by fewest repairs and smallest change. Picking one archives the others.';
  return (
    <ItemFrame
      title={title}
      trail={[
        { title: 'Tasks', href: '/tasks' },
        ...(project ? [{ title: project.name, href: `/tasks?project=${project.id}` }] : []),
      ]}
      facts={`A race of ${count(attempts.length, 'attempt')}. ${rule}`}
      actions={
        takesFollowUp && (
          <Button
            icon={MessageSquareReply}
            onClick={() => openDialog(<FollowUp action="races.followUp" id={id} />)}
          >
            Follow up with all
          </Button>
        )
      }
    >
      <Body className="max-w-none">
        <ol
          aria-label="Attempts"
          className="grid grid-cols-[repeat(auto-fit,minmax(min(20rem,100%),1fr))] gap-3"
        >
          {attempts.map((task) => (
            <Attempt key={task.id} task={task} />
          ))}
        </ol>
      </Body>
    </ItemFrame>
  );
}

export default function RacePage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return (
    <Found what="race" query={useRead('races.get', { id }, { staleTime: 0 })}>
      {(race) => (
        <InProject value={race.attempts[0]?.projectId}>
          <RaceView race={race} />
        </InProject>
      )}
    </Found>
  );
}
