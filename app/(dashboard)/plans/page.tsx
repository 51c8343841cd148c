'use client';
// Plans, newest first.
import { ListTree, Plus, Sparkles } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { List, NextPage } from '@/app/ui/list';
import { EmptyState } from '@/app/ui/states';
import { Body } from '@/app/ui/tabbed-frame';
import { Age } from '@/app/ui/text';
import type { Plan } from '@/lib/contracts/plans';
import { TasksFrame } from '../tasks/frame';
import { openNewWork } from '../tasks/make/open-new-work';
import { Progress } from '../tasks/progress';
import { ProjectFilter } from '../tasks/project-select';
import { PlanStatus } from './plan-status';

function Row({ plan }: { plan: Plan }): ReactNode {
  return (
    <li className="relative flex flex-wrap items-center gap-x-6 gap-y-2 px-4 py-3 hover:bg-hover">
      <div className="grid min-w-0 flex-1 basis-56 grid-cols-1 gap-0.5">
        <Link href={`/plans/${plan.id}`} prefetch={false} className="stretched truncate font-medium">
          {plan.name}
        </Link>
        <p className="flex items-center gap-1 text-xs text-muted">
          <PlanStatus plan={plan} /> · <span className="truncate">{useProject(plan.projectId)?.name}</span> ·{' '}
          <Age since={plan.createdAt} suffix=" ago" />
        </p>
      </div>
      <Progress counts={plan.counts} className="w-full sm:w-64" />
    </li>
  );
}

export default function PlansPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const projectId = query.get('project') || undefined;
  const mayWrite = useCan()('tasks:write', projectId);
  const plans = usePaged(['plans.list', 'paged', { projectId }], (cursor) =>
    api.call('plans.list', { projectId, cursor }),
  );
  const add = mayWrite && (
    <Button variant="primary" icon={Plus} onClick={() => openNewWork('plan', projectId)}>
      Import a plan
    </Button>
  );
  const describe = mayWrite && (
    <Button icon={Sparkles} onClick={() => openNewWork('goal', projectId)}>
      Describe a goal
    </Button>
  );
  const isEmpty = plans.data?.length === 0;

  return (
    <TasksFrame
      tab="Plans"
      actions={
        !isEmpty && (
          <>
            <span className="max-sm:hidden">{describe}</span>
            {add}
          </>
        )
      }
    >
      <Body className={isEmpty ? 'max-w-none' : undefined}>
        <ProjectFilter
          value={projectId ?? ''}
          onChange={(project) => setQuery({ project })}
          className="-mb-2 w-fit max-w-full"
        />
        <List
          query={plans}
          empty={
            <EmptyState
              icon={ListTree}
              title="No plans yet"
              text="A plan is many tasks, run in the order that they need. Import a features.md or a list with one task a line, or have an agent draft one."
            >
              {add}
              {describe}
            </EmptyState>
          }
        >
          {(plan) => <Row key={plan.id} plan={plan} />}
        </List>
        <NextPage query={plans}>Show older plans</NextPage>
      </Body>
    </TasksFrame>
  );
}
