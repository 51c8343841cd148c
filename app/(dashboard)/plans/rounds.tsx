// A plan's tasks, round by round.
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Section } from '@/app/ui/page-frame';
import { Badge } from '@/app/ui/text';
import type { PlanDetail } from '@/lib/contracts/plans';
import { STATUSES, StatusIcon } from '../tasks/status';

/** A plan may have thousands of tasks in one round, or thousands of rounds. */
const FIRST_TASKS = 20;
const MORE_TASKS = 200;
const ROUNDS_AT_ONCE = 20;

interface RoundProps {
  title: string;
  note?: string;
  tasks: PlanDetail['doneBefore'];
  next: Set<string>;
}

function Round({ title, note, tasks, next }: RoundProps): ReactNode {
  const [shown, setShown] = useState(FIRST_TASKS);
  if (tasks.length === 0) return null;
  return (
    <Section title={title} actions={note && <span className="text-xs text-muted">{note}</span>}>
      <ul className="card divide-y overflow-hidden">
        {tasks.slice(0, shown).map(({ id, title: name, status }) => (
          <li
            key={id}
            className="relative flex min-h-control items-center gap-2.5 px-3.5 py-2 hover:bg-hover"
          >
            <StatusIcon status={status} />
            <Link
              href={`/tasks/${id}`}
              prefetch={false}
              className="stretched min-w-0 flex-1 font-medium wrap-anywhere"
            >
              {name}
            </Link>
            {next.has(id) ? (
              <Badge>Next</Badge>
            ) : (
              <span className={classes('text-xs', status === 'review' ? 'text-attention' : 'text-muted')}>
                {STATUSES[status].label}
              </span>
            )}
          </li>
        ))}
      </ul>
      {tasks.length > shown && (
        <Button variant="ghost" onClick={() => setShown(shown + MORE_TASKS)}>
          Show more ({(tasks.length - shown).toLocaleString('en')})
        </Button>
      )}
    </Section>
  );
}

export function Rounds({ plan }: { plan: PlanDetail }): ReactNode {
  const { rounds, round: current, status } = plan;
  const next = new Set(plan.next);
  const [from, setFrom] = useState(Math.max(0, current - ROUNDS_AT_ONCE / 2));
  const [to, setTo] = useState(current + ROUNDS_AT_ONCE);
  const noteOf = (number: number): string | undefined =>
    number > current ? 'To come' : number === current && status !== 'done' ? 'Current' : undefined;
  return (
    <>
      {from > 0 && (
        <Button onClick={() => setFrom(Math.max(0, from - ROUNDS_AT_ONCE))}>Show earlier rounds</Button>
      )}
      {rounds.slice(from, to).map((tasks, index) => {
        const number = from + index + 1;
        return <Round key={number} title={`Round ${number}`} note={noteOf(number)} {...{ tasks, next }} />;
      })}
      {to < rounds.length && <Button onClick={() => setTo(to + ROUNDS_AT_ONCE)}>Show later rounds</Button>}
      <Round title="Done before the import" tasks={plan.doneBefore} next={next} />
    </>
  );
}
