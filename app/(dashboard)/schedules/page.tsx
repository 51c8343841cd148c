'use client';
// Schedules, newest first.
import { CalendarClock, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { useCan, useWorkProjects } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { List } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import { Body } from '@/app/ui/tabbed-frame';
import { useShowing } from '../inbox/showing';
import { openAddProject } from '../projects/project-actions';
import { PausedNote } from '../tasks/board/queue-controls';
import { TasksFrame } from '../tasks/frame';
import { ProjectFilter } from '../tasks/project-select';
import { ScheduleDialog } from './schedule-dialog';
import { ScheduleRow } from './schedule-row';
import { useSchedules } from './use-schedules';

export default function SchedulesPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const projectId = query.get('project') || undefined;
  const projects = useWorkProjects();
  const target = projects.find(({ id }) => id === projectId) ?? projects[0];
  const mayAdd = useCan()('projects:write');
  const schedules = useSchedules({ projectId });
  const isEmpty = schedules.data?.length === 0;
  useShowing('/schedules');
  const add =
    mayAdd &&
    (target ? (
      <Button
        variant="primary"
        icon={Plus}
        onClick={() => openDialog(<ScheduleDialog projectId={target.id} />)}
      >
        New schedule
      </Button>
    ) : (
      <Button onClick={openAddProject}>Add a project first</Button>
    ));

  return (
    <TasksFrame tab="Schedules" actions={target && !isEmpty && add}>
      <PausedNote />
      <Body className={isEmpty ? 'max-w-none' : undefined}>
        <ProjectFilter
          value={projectId ?? ''}
          onChange={(project) => setQuery({ project })}
          className="-mb-2 w-fit max-w-full"
        />
        <List
          query={schedules}
          empty={
            <EmptyState
              icon={CalendarClock}
              title="No schedules yet"
              text="A schedule queues the same prompt or command again and again, such as a nightly update of dependencies."
            >
              {add}
            </EmptyState>
          }
        >
          {(schedule) => <ScheduleRow key={schedule.id} schedule={schedule} />}
        </List>
      </Body>
    </TasksFrame>
  );
}
