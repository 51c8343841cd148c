// A plan's buttons and its menu.
import { Download, FileUp, ListChecks, Pause, Play, SquareKanban, Trash2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { download } from '@/app/client/download';
import { useCan } from '@/app/client/permissions';
import { askToConfirm } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Plan } from '@/lib/contracts/plans';
import { useCommands } from '../shell/commands';
import { Accept } from './accept';
import { openImport } from './import/open-import';

async function importAgain(plan: Plan): Promise<void> {
  const text = plan.path ? undefined : await (await api.open('plans.export', { id: plan.id })).text();
  await openImport({ projectId: plan.projectId, plan: { ...plan, text } });
}

function Pace({ plan }: { plan: Plan }): ReactNode {
  const { id, status, round } = plan;
  // Only resuming stores it, so for a halted plan it waits here until then.
  const [wanted, setWanted] = useState<boolean>();
  const isHalted = status === 'halted';
  const resume = (stepwise?: boolean): Promise<void> =>
    change('plans.resume', { id, stepwise }).then(() => setWanted(undefined));
  return (
    <>
      {isHalted ? (
        <WorkButton variant="primary" icon={Play} work={() => resume(wanted)}>
          {round === 0 ? 'Start' : 'Resume'}
        </WorkButton>
      ) : (
        <WorkButton
          icon={Pause}
          title="Tasks that have begun go on"
          work={() => change('plans.halt', { id })}
        >
          Halt
        </WorkButton>
      )}
      <span className="max-sm:order-last max-sm:-ml-1.5 max-sm:w-full sm:order-first">
        <Switch
          label="Halt after each round"
          checked={wanted ?? plan.stepwise}
          onChange={(on) => (isHalted ? setWanted(on) : attempt(resume(on)))}
        />
      </span>
    </>
  );
}

export function PlanActions({ plan }: { plan: Plan }): ReactNode {
  const { id, name, status } = plan;
  const router = useRouter();
  const can = useCan();
  const mayWrite = can('tasks:write');
  const reading: MenuItem[] = [
    { title: 'Show on the board', icon: SquareKanban, run: () => router.push(`/tasks?plan=${id}`) },
    { title: 'Export', icon: Download, run: () => attempt(download('plans.export', { id })) },
  ];
  const again: MenuItem = { title: 'Import again', icon: FileUp, run: () => attempt(importAgain(plan)) };
  const remove: MenuItem = {
    title: 'Delete',
    icon: Trash2,
    danger: true,
    run: () =>
      askToConfirm({
        title: `Delete the plan “${name}”?`,
        text: 'Its tasks that have not begun are deleted with it. The others stay on the board.',
        action: 'Delete',
        run: () => change('plans.delete', { id }).then(() => router.replace('/plans')),
      }),
  };
  const approve: MenuItem = {
    title: 'Approve tasks',
    icon: ListChecks,
    run: () => openDialog(<Accept id={id} />),
  };
  const mayApprove = can('approvals:write') && status !== 'done' && plan.round > 0;
  const hasReview = plan.counts.review > 0;
  // With nothing to approve, its dialog can still cancel the rest.
  const first = mayApprove && !hasReview ? [...reading, approve] : reading;
  const groups = mayWrite ? [[...first, again], [remove]] : [first];
  useCommands(groups.flat().map((item) => ({ ...item, title: `Plan: ${item.title}` })));

  return (
    <>
      {mayWrite && status !== 'done' && <Pace plan={plan} />}
      {mayApprove && hasReview && (
        <Button
          variant={status === 'waiting' ? 'primary' : 'secondary'}
          icon={ListChecks}
          onClick={approve.run}
        >
          Approve tasks
        </Button>
      )}
      <Menu label="Plan actions" groups={groups} />
    </>
  );
}
