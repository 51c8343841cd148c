// What a task's work has passed or failed, and the output of its check.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Fold } from '@/app/ui/fold';
import { Section } from '@/app/ui/page-frame';
import { WithCode } from '@/app/ui/text';
import type { GateResult, Task } from '@/lib/contracts/tasks';
import { PreparationLog } from '../../workspaces/preparation-log';
import { TEXT_LINK } from '../frame';
import { GATE_STATES } from '../status';
import { Markdown } from './lazy-parts';

const POLL_MS = 700;
const LOG = 'max-h-80 rounded-md border bg-sunken';

const NAMES: Record<GateResult['name'], string> = {
  check: 'Check',
  requiredFiles: 'Required files',
  reviewer: 'Reviewer',
  paths: 'Owned paths',
  question: 'Question',
};

function CheckLog({ id, live }: { id: string; live?: boolean }): ReactNode {
  const { data, error } = useRead('tasks.log', { id }, { refetchInterval: live && POLL_MS, staleTime: 0 });
  const text = data?.text ?? (error ? `The log cannot be read: ${error.message}` : undefined);
  return <PreparationLog label="Check log" text={text} className={LOG} />;
}

function Gate({ gate: { name, state, summary, detail }, task }: { gate: GateResult; task: Task }): ReactNode {
  const { label, icon: Icon, ink } = GATE_STATES[state];
  return (
    <li className="grid grid-cols-1 gap-2 px-3.5 py-2.5">
      <div className="flex gap-2.5">
        <Icon className={classes('mt-0.5', ink)} />
        <div className="min-w-0 flex-1 wrap-anywhere">
          <p className="font-medium">{NAMES[name]}</p>
          <p className="text-muted">
            <WithCode text={summary} />{' '}
            {state === 'none' && (
              <Link href={`/tasks/settings?project=${task.projectId}`} prefetch={false} className={TEXT_LINK}>
                Add a check
              </Link>
            )}
          </p>
        </div>
        <span className={classes('text-xs leading-5 font-medium', ink)}>{label}</span>
      </div>
      {detail && name === 'reviewer' && <Markdown text={detail} className="pl-6.5" />}
      {detail && name !== 'reviewer' && (
        <PreparationLog label={`${NAMES[name]} output`} text={detail} className={LOG} />
      )}
      {name === 'check' && state === 'passed' && (
        <Fold title="Output">
          <CheckLog id={task.id} />
        </Fold>
      )}
    </li>
  );
}

export function Gates({ task }: { task: Task }): ReactNode {
  const { status, stage, gates, commit } = task;
  const isLanding = status === 'landing' && task.check === 'passed';
  return (
    <>
      {(isLanding || (status === 'running' && stage === 'checking')) && (
        <Section title={isLanding ? `Check, merged with ${task.base}` : 'Check, under way'}>
          <CheckLog id={task.id} live />
        </Section>
      )}
      {gates.length > 0 && (
        <Section
          title="Gates"
          actions={
            <span className="text-xs text-muted">
              at <code>{commit?.slice(0, 7)}</code>
            </span>
          }
        >
          <ul className="card divide-y">
            {gates.map((gate) => (
              <Gate key={gate.name} gate={gate} task={task} />
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
