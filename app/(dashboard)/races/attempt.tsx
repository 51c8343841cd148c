// One attempt of a race. Its four parts line up with those of the others.
import { GitMerge } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { DialogFooter } from '@/app/ui/ask';
import { Button, ButtonLink } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { WithCode } from '@/app/ui/text';
import type { Race } from '@/lib/contracts/tasks';
import { CheckMark, checkOf, costOf, useWorker, WorkTime } from '../tasks/facts';
import { LastLine } from '../tasks/last-line';
import { StatusText } from '../tasks/status';
import { Markdown, TaskDiff } from '../tasks/task/lazy-parts';
import { offersOf } from '../tasks/task/offers';
import { Standing } from '../tasks/task/standing';
import { DiffSize } from '../workspaces/workspace-facts';

type RaceAttempt = Race['attempts'][number];

/** Attempts change places as they end, so a press alone may have hit the wrong one. */
function ConfirmPick({
  task,
  commit,
  worker,
}: {
  task: RaceAttempt;
  commit: string;
  worker: string;
}): ReactNode {
  return (
    <Dialog title={`Pick number ${task.rank}, by ${worker}?`}>
      <Form
        onSubmit={() => change('tasks.approve', { id: task.id, commit }).then(closeDialog)}
        footer={(busy) => <DialogFooter action="Pick and land" busy={busy} />}
      >
        <p className="wrap-anywhere text-muted">
          Commit <code className="text-xs">{commit.slice(0, 7)}</code> goes to the merge queue of {task.base}.
          The other attempts are cancelled, and their workspaces archived.
        </p>
      </Form>
    </Dialog>
  );
}

/** A generous guess, with a header and some context for each file, so that a short diff leaves no hole. */
function heightOf({ files, additions, deletions }: NonNullable<RaceAttempt['diff']>): number {
  return files * 130 + (additions + deletions) * 20;
}

export function Attempt({ task }: { task: RaceAttempt }): ReactNode {
  const { id, rank, commit, status } = task;
  const offers = offersOf(task);
  const mayPick = useCan()('approvals:write') && offers.approve;
  const worker = useWorker(task);
  const check = checkOf(task);
  const isPicked = status === 'landing' || status === 'done';
  const facts = {
    Check: check && <CheckMark check={check} />,
    Changes: task.diff && <DiffSize diff={task.diff} />,
    Time: <WorkTime task={task} />,
    Cost: costOf(task)?.replace('Cost u', 'U'),
  };
  return (
    <li
      className={classes(
        'card row-span-4 grid grid-cols-1 grid-rows-subgrid gap-0 overflow-hidden',
        isPicked && 'border-good/60',
      )}
    >
      <div className="flex items-center gap-3 px-3.5 py-3">
        <span
          role="img"
          aria-label={rank ? `Rank ${rank}` : 'Not ranked yet'}
          className={classes(
            'grid size-7 shrink-0 place-items-center rounded-full font-semibold tabular-nums',
            rank === 1 ? 'bg-accent text-white' : 'bg-hover text-muted',
          )}
        >
          {rank ?? '–'}
        </span>
        <div className="grid min-w-0 flex-1 grid-cols-1 text-xs">
          <Link
            href={`/tasks/${id}`}
            prefetch={false}
            className="truncate text-sm font-semibold hover:underline"
          >
            {worker}
          </Link>
          <StatusText task={task} />
        </div>
        {offers.answer && <ButtonLink href={`/sessions/${task.sessionId}`}>Answer</ButtonLink>}
        {mayPick && commit && (
          <Button
            variant={rank === 1 ? 'primary' : 'secondary'}
            icon={GitMerge}
            onClick={() => openDialog(<ConfirmPick task={task} commit={commit} worker={worker} />)}
          >
            Pick
          </Button>
        )}
      </div>
      <dl className="flex flex-wrap justify-between gap-x-2 gap-y-2 border-y bg-sunken px-3.5 py-2 text-xs">
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt className="text-muted">{name}</dt>
            <dd className="mt-0.5 flex font-medium tabular-nums">{value ?? '–'}</dd>
          </div>
        ))}
      </dl>
      <div className="grid grid-cols-1 content-start gap-2 px-3.5 py-3">
        <Standing task={task} />
        {status === 'running' && <LastLine task={task} />}
        {task.gates
          .filter(({ state }) => state === 'flagged')
          .map(({ name, summary }) => (
            <p key={name} className="wrap-anywhere text-attention">
              <WithCode text={summary} />
            </p>
          ))}
        {task.reply && (
          <div tabIndex={0} className="max-h-40 overflow-y-auto">
            <Markdown text={task.reply} />
          </div>
        )}
      </div>
      {task.diff && (
        <div
          style={{ maxHeight: heightOf(task.diff) }}
          className="flex h-80 flex-col md:h-[max(20rem,100dvh-27rem)] **:aria-[label=Diffs]:overscroll-auto"
        >
          <TaskDiff task={task} bare />
        </div>
      )}
    </li>
  );
}
