// A task's properties, and links to all that belongs to it.
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useMachine } from '@/app/client/machines';
import { useRead, useSession } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Age } from '@/app/ui/text';
import type { Task } from '@/lib/contracts/tasks';
import { useWorker } from '../facts';
import { TEXT_LINK } from '../frame';
import { StatusIcon } from '../status';

/** Each is a request. The graph has them all. */
const NAMED_DEPENDENCIES = 12;

function To({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} prefetch={false} className={classes('line-clamp-2 w-fit', TEXT_LINK)}>
      {children}
    </Link>
  );
}

function Dependency({ id }: { id: string }): ReactNode {
  const task = useRead('tasks.get', { id }).data;
  return (
    <span className="flex gap-1.5 *:[svg]:mt-[3px]">
      {task && <StatusIcon status={task.status} named />}
      <To href={`/tasks/${id}`}>{task?.title ?? 'A task'}</To>
    </span>
  );
}

function SessionName({ id }: { id: string }): ReactNode {
  const { session } = useSession(id);
  return session ? `Open the ${session.kind}` : 'Open the session';
}

export function Details({ task }: { task: Task }): ReactNode {
  const { sessionId, workspaceId, raceId, planId, issueUrl, dependsOn, approval, isDraft, landedCommit } =
    task;
  const plans = useRead('plans.list', { projectId: task.projectId }, { enabled: planId !== null }).data
    ?.items;
  const planName = plans?.find(({ id }) => id === planId)?.name ?? 'Its plan';
  const landing = raceId ? 'if you pick it' : task.land === 'auto' ? 'by itself' : 'after review';
  const machine = useMachine(task.nodeId);
  const unnamed = dependsOn.length - NAMED_DEPENDENCIES;
  const rows: Record<string, ReactNode> = {
    'Run by': useWorker(task),
    Machine: machine && (machine.online ? machine.name : `${machine.name} (offline)`),
    Labels: task.labels.join(', '),
    Permissions: task.skipPermissions && 'Skipped',
    Sandbox: task.sandbox !== 'off' && (task.sandbox === 'on' ? 'On' : 'On, with no network'),
    Session: sessionId && (
      <To href={`/sessions/${sessionId}`}>
        <SessionName id={sessionId} />
      </To>
    ),
    Workspace: workspaceId && <To href={`/workspaces/${workspaceId}`}>{task.branch ?? 'Its workspace'}</To>,
    Lands: !landedCommit && (isDraft ? 'Nothing: it drafts a plan' : `In ${task.base}, ${landing}`),
    Landed: landedCommit && `In ${task.base}, as ${landedCommit.slice(0, 7)}`,
    Approved: approval && `By ${approval.by}, at ${approval.commit.slice(0, 7)}`,
    Override: approval?.override,
    Race: raceId && <To href={`/races/${raceId}`}>All attempts</To>,
    Plan: planId && (
      <To href={`/plans/${planId}`}>{task.round ? `${planName}, round ${task.round}` : planName}</To>
    ),
    Schedule: task.scheduleId && <To href={`/schedules?project=${task.projectId}`}>Its schedule</To>,
    Issue: issueUrl && /^https?:\/\//.test(issueUrl) && (
      <a href={issueUrl} target="_blank" rel="noreferrer" className={TEXT_LINK}>
        {issueUrl.replace(/^https?:\/\//, '')}
      </a>
    ),
    'Depends on': dependsOn.length > 0 && (
      <span className="grid grid-cols-1 gap-1">
        {dependsOn.slice(0, NAMED_DEPENDENCIES).map((id) => (
          <Dependency key={id} id={id} />
        ))}
        {unnamed > 0 && `and ${unnamed} more`}
      </span>
    ),
    Owns: task.paths.length > 0 && (
      <code className="text-xs whitespace-pre-line">{task.paths.join('\n')}</code>
    ),
    Priority: task.priority !== 0 && task.priority,
    Try: task.attempt > 1 && task.attempt,
    Retries: task.retries > 0 && `Up to ${task.retries}`,
    Repairs: task.repairs > 0 && task.repairs,
    Created: <Age since={task.createdAt} suffix=" ago" />,
  };
  return (
    <dl className="grid grid-cols-[5.5rem_minmax(0,1fr)] content-start gap-x-3 gap-y-2.5">
      {Object.entries(rows).map(
        ([name, value]) =>
          value && (
            <div key={name} className="contents">
              <dt className="text-muted">{name}</dt>
              <dd className="wrap-anywhere">{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
