// What a standing agent does at set times.
import { CalendarClock, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import type { StandingAgent } from '@/lib/contracts/standing';
import { ScheduleDialog } from '../../schedules/schedule-dialog';
import { ScheduleRow } from '../../schedules/schedule-row';
import { useSchedules } from '../../schedules/use-schedules';

export function Schedules({ agent: { id, projectId, status } }: { agent: StandingAgent }): ReactNode {
  const schedules = useSchedules({ standingId: id });
  const add = useCan()('projects:write') && status === 'ready' && projectId && (
    <Button
      icon={Plus}
      className="w-fit"
      onClick={() => openDialog(<ScheduleDialog projectId={projectId} standingId={id} />)}
    >
      New schedule
    </Button>
  );
  return (
    <>
      <List
        query={schedules}
        empty={
          <EmptyState
            icon={CalendarClock}
            title="No schedules yet"
            text="Give it something to do at set times, such as a morning report. Each run is a task, with its memory, and its answer comes to your inbox."
          >
            {add}
          </EmptyState>
        }
      >
        {(schedule) => <ScheduleRow key={schedule.id} schedule={schedule} />}
      </List>
      {Boolean(schedules.data?.length) && add}
    </>
  );
}
