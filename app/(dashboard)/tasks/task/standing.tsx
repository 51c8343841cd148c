// What a task waits for, or why it has failed, and the way on.
import { CloudOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProject } from '@/app/client/queries';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { TaskCard } from '@/lib/contracts/tasks';
import { isAsking } from '../status';

export function Standing({ task }: { task: TaskCard }): ReactNode {
  const { status, problem, waiting } = task;
  const isAtHome = useProject(task.projectId)?.nodeId === task.nodeId;
  if (task.unreachable)
    return (
      <Note icon={CloudOff}>
        {waiting}{' '}
        <span className="text-muted">
          The task goes on when it returns.{' '}
          {isAtHome
            ? 'Its project is there too, so no other machine can take it.'
            : 'It starts elsewhere only if you say so.'}
        </span>
      </Note>
    );
  if (isAsking(task))
    return (
      <Note tone="warning">
        <p>
          <WithCode text={waiting ?? ''} />
        </p>
        <p className="text-muted">Its agent waits for you. Answer in its session, and the task goes on.</p>
      </Note>
    );
  if (waiting) return <Note>{waiting}</Note>;
  if (!problem) return null;
  // While it mends the problem by itself, the hint would ask for what is not needed.
  const isYours = status === 'failed' || status === 'review';
  return (
    <Note tone={status === 'failed' && problem.kind !== 'question' ? 'error' : isYours ? 'warning' : 'info'}>
      <WithCode text={problem.message} />{' '}
      <span className="text-muted">
        <WithCode
          text={
            isYours
              ? (problem.hint ?? '')
              : task.stage === 'preparing'
                ? 'It starts afresh.'
                : 'It is being mended.'
          }
        />
      </span>
    </Note>
  );
}
