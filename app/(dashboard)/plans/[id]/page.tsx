'use client';
// One plan: what is next, its rounds, and its graph.
import { useParams, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { InProject } from '@/app/client/permissions';
import { useProject, useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { GUTTER } from '@/app/ui/page-frame';
import { Note } from '@/app/ui/states';
import { Body, Tabs } from '@/app/ui/tabbed-frame';
import type { PlanDetail } from '@/lib/contracts/plans';
import { someOf } from '@/lib/format';
import { useShowing } from '../../inbox/showing';
import { PausedNote } from '../../tasks/board/queue-controls';
import { Found, ItemFrame } from '../../tasks/frame';
import { DependencyGraph, GRAPH_TASKS } from '../../tasks/graph/graph';
import { Progress } from '../../tasks/progress';
import { PlanActions } from '../plan-actions';
import { PlanStatus } from '../plan-status';
import { Rounds } from '../rounds';

function WhatIsNext({ plan: { status, round, rounds, next } }: { plan: PlanDetail }): ReactNode {
  const tasks = rounds.flat();
  const ids = new Set(next);
  // With nothing ready yet, it is what the round after this one holds.
  const coming = (ids.size > 0 ? tasks.filter(({ id }) => ids.has(id)) : (rounds[round] ?? []))
    .filter((task) => task.status === 'blocked')
    .map(({ title }) => title);
  const yours = tasks
    .filter((task) => task.status === 'review' || task.status === 'failed')
    .map(({ title }) => title);
  const whenHalted = round === 0 ? 'When you start it' : 'When you resume it';
  const when =
    ids.size === 0 ? 'Next, once what they depend on has landed' : status === 'halted' ? whenHalted : 'Next';
  if (status === 'done' || (coming.length === 0 && yours.length === 0 && status !== 'waiting')) return null;
  return (
    <Note tone={status === 'waiting' ? 'warning' : 'info'}>
      {yours.length > 0 && <p>Waiting for you: {someOf(yours)}.</p>}
      {coming.length > 0 && (
        <p>
          {when}: {someOf(coming)}.
        </p>
      )}
      {status === 'waiting' && (
        <p className="text-muted">Nothing more can run until you approve, retry or cancel a task.</p>
      )}
    </Note>
  );
}

function Graph({ plan }: { plan: PlanDetail }): ReactNode {
  const all = [...plan.doneBefore, ...plan.rounds.flat()];
  // Of a plan that is too large to draw, the part that is still to do.
  const tasks =
    all.length > GRAPH_TASKS
      ? all.toSorted((a, b) => Number(a.status === 'done') - Number(b.status === 'done'))
      : all;
  return (
    <DependencyGraph tasks={tasks} total={all.length} className={classes('min-h-72 flex-1 py-4', GUTTER)} />
  );
}

function PlanView({ plan }: { plan: PlanDetail }): ReactNode {
  const path = `/plans/${plan.id}`;
  const project = useProject(plan.projectId);
  const isGraph = useSearchParams().get('tab') === 'graph';
  const tabs = [
    { title: 'Rounds', href: path },
    { title: 'Graph', href: `${path}?tab=graph` },
  ];
  useShowing(path);
  return (
    <ItemFrame
      title={plan.name}
      trail={[
        { title: 'Plans', href: '/plans' },
        ...(project ? [{ title: project.name, href: `/plans?project=${project.id}` }] : []),
      ]}
      facts={
        <>
          <span className="flex font-medium text-ink">
            <PlanStatus plan={plan} />
          </span>
          <Progress counts={plan.counts} className="max-w-64 flex-1 basis-36" />
        </>
      }
      actions={<PlanActions plan={plan} />}
      tabs={<Tabs label="Views of the plan" current={isGraph ? 'Graph' : 'Rounds'} tabs={tabs} />}
    >
      <PausedNote />
      {isGraph ? (
        <Graph plan={plan} />
      ) : (
        <Body className="max-w-3xl">
          <WhatIsNext plan={plan} />
          <Rounds plan={plan} />
        </Body>
      )}
    </ItemFrame>
  );
}

export default function PlanPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return (
    <Found
      what="plan"
      among={{ title: 'Plans', href: '/plans' }}
      query={useRead('plans.get', { id }, { staleTime: 0 })}
    >
      {(plan) => (
        <InProject value={plan.projectId}>
          <PlanView key={id} plan={plan} />
        </InProject>
      )}
    </Found>
  );
}
