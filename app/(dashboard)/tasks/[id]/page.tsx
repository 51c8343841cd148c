'use client';
// One task: its overview, its changes and its history, under the buttons that decide on it.
import { useParams, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { InProject } from '@/app/client/permissions';
import { useProject, useRead } from '@/app/client/queries';
import { Body, Tabs } from '@/app/ui/tabbed-frame';
import type { Task } from '@/lib/contracts/tasks';
import { useShowing } from '../../inbox/showing';
import { DiffSize } from '../../workspaces/workspace-facts';
import { PausedNote } from '../board/queue-controls';
import { CheckMark, checkOf, costOf, WorkTime } from '../facts';
import { Found, ItemFrame } from '../frame';
import { StatusText } from '../status';
import { TaskActions } from '../task/actions';
import { History } from '../task/history';
import { TaskDiff } from '../task/lazy-parts';
import { Overview } from '../task/overview';

function TaskView({ task }: { task: Task }): ReactNode {
  const { id, projectId, raceId } = task;
  const path = `/tasks/${id}`;
  const project = useProject(projectId);
  const cost = costOf(task);
  const changes = {
    title: 'Changes',
    href: `${path}?tab=changes`,
    aside: (
      <span className="text-xs font-normal">
        <DiffSize diff={task.diff} />
      </span>
    ),
  };
  const tabs = [
    { title: 'Overview', href: path },
    ...(task.isDraft || !(task.workspaceId ?? task.commit) ? [] : [changes]),
    { title: 'History', href: `${path}?tab=history` },
  ];
  const wanted = useSearchParams().get('tab');
  const tab = tabs.find(({ title }) => title.toLowerCase() === wanted)?.title ?? 'Overview';
  useShowing(path);

  return (
    <ItemFrame
      title={task.title}
      trail={[
        { title: 'Tasks', href: '/tasks' },
        ...(project ? [{ title: project.name, href: `/tasks?project=${projectId}` }] : []),
        ...(raceId ? [{ title: 'Race', href: `/races/${raceId}` }] : []),
      ]}
      facts={
        <>
          <StatusText task={task} />
          <CheckMark check={checkOf(task)} />
          {(task.workMs > 0 || task.status === 'running') && <WorkTime task={task} />}
          {cost && <span className="tabular-nums">{cost}</span>}
        </>
      }
      actions={<TaskActions task={task} />}
      tabs={<Tabs label="Views of the task" current={tab} tabs={tabs} />}
    >
      {(task.status === 'queued' || task.status === 'landing') && <PausedNote />}
      {tab === 'Changes' ? (
        <div className="flex min-h-72 flex-1 flex-col">
          <TaskDiff task={task} />
        </div>
      ) : (
        <Body className={tab === 'History' ? 'max-w-3xl' : 'max-w-6xl'}>
          {tab === 'History' ? <History id={id} /> : <Overview task={task} />}
        </Body>
      )}
    </ItemFrame>
  );
}

export default function TaskPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return (
    <Found what="task" query={useRead('tasks.get', { id }, { staleTime: 0 })}>
      {(task) => (
        <InProject value={task.projectId}>
          <TaskView key={id} task={task} />
        </InProject>
      )}
    </Found>
  );
}
