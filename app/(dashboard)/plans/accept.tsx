// Approves some of a plan's tasks in one go.
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Loaded, Nothing } from '@/app/ui/states';
import { allPages } from '@/lib/client';
import type { TaskCard } from '@/lib/contracts/tasks';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { CheckMark } from '../tasks/facts';
import { offersOf } from '../tasks/task/offers';
import { TickRow } from '../tasks/tick-row';
import { DiffSize } from '../workspaces/workspace-facts';

function Choices({ id, tasks }: { id: string; tasks: TaskCard[] }): ReactNode {
  const [ticks, setTicks] = useState<Record<string, boolean>>({});
  const [cancelRest, setCancelRest] = useState(false);
  // What is flagged needs a look, so it takes a tick of its own.
  const isTicked = (task: TaskCard): boolean => ticks[task.id] ?? !task.flagged;
  const chosen = tasks.filter(isTicked).map((task) => ({ id: task.id, commit: task.commit ?? '' }));
  const action = `Land ${count(chosen.length, 'task')}${cancelRest ? ', cancel the rest' : ''}`;
  return (
    <Form
      onSubmit={() => change('plans.accept', { id, tasks: chosen, cancelRest }).then(closeDialog)}
      footer={(busy) => (
        <DialogFooter
          action={action}
          busy={busy}
          danger={cancelRest}
          disabled={chosen.length === 0 && !cancelRest}
        />
      )}
    >
      <p className="text-muted">
        The ticked tasks go to the merge queue, and the plan goes on with what they allow.
      </p>
      {tasks.length === 0 && <Nothing>None of its tasks has work that waits for review.</Nothing>}
      <div className="max-h-80 divide-y overflow-y-auto rounded-lg border empty:hidden">
        {tasks.map((task) => (
          <TickRow
            key={task.id}
            checked={isTicked(task)}
            onChange={(on) => setTicks({ ...ticks, [task.id]: on })}
          >
            <span className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2.5 py-1 text-xs">
              <span className="min-w-0 flex-1 basis-48 text-sm wrap-anywhere">{task.title}</span>
              {task.flagged && <span className="text-attention">Flagged</span>}
              <CheckMark check={task.check} />
              <DiffSize diff={task.diff} />
            </span>
          </TickRow>
        ))}
      </div>
      <div className="-my-1 -ml-1.5">
        <Switch label="Cancel every other open task" checked={cancelRest} onChange={setCancelRest} />
      </div>
    </Form>
  );
}

export function Accept({ id }: { id: string }): ReactNode {
  // Read once, under a key that no event makes stale: the yes is to the commits that were shown.
  const tasks = useQuery({
    queryKey: ['plans.accept', id],
    queryFn: () =>
      allPages((cursor) =>
        api.call('tasks.list', { planId: id, status: 'review', limit: LIMITS.pageItems, cursor }),
      ),
    staleTime: 'static',
    gcTime: 0,
  });
  return (
    <Dialog title="Approve tasks" wide>
      <Loaded query={tasks}>
        {(all) => <Choices id={id} tasks={all.filter((task) => offersOf(task).approve).reverse()} />}
      </Loaded>
    </Dialog>
  );
}
