// The small facts shown beside a session: where it runs, what it changed and what it uses.
import { Cpu, MemoryStick } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useNameOnMachine } from '@/app/client/machines';
import { useOnScreen } from '@/app/client/on-screen';
import { useAgent, useProject, useRead, useSessions, useWorkspace } from '@/app/client/queries';
import type { Session } from '@/lib/contracts/sessions';
import type { Vitals } from '@/lib/contracts/terminal';
import { formatBytes } from '@/lib/format';
import { RunningMark } from '../services/running-mark';
import { useSessionRights } from '../sharing/rights';
import { nameOf } from '../workspaces/naming';
import { useSummary } from '../workspaces/use-summary';
import { DiffSize, OverlapWarning } from '../workspaces/workspace-facts';
import { WorkspaceIcon } from '../workspaces/workspace-icon';

export const VITALS_POLL = { refetchInterval: 2000, staleTime: 1000 };

/** Every caller shares one request. */
export function useVitals(session: Session): Vitals | undefined {
  const enabled = session.status === 'running' && !session.pending && !session.unreachable;
  const { data } = useRead('sessions.vitals', {}, { ...VITALS_POLL, enabled });
  return enabled ? data?.items.find(({ sessionId }) => sessionId === session.id) : undefined;
}

export function Usage({ session }: { session: Session }): ReactNode {
  const vitals = useVitals(session);
  // A sleeping chat has no process.
  if (!vitals || session.pid === null) return null;
  return (
    <span className="flex shrink-0 gap-2.5 tabular-nums">
      <span title="CPU" className="flex items-center gap-1">
        <Cpu className="size-3.5" />
        {Math.round(vitals.cpuPercent)}%
      </span>
      <span title="Memory" className="flex items-center gap-1">
        <MemoryStick className="size-3.5" />
        {formatBytes(vitals.memoryBytes)}
      </span>
    </span>
  );
}

export function BranchAndDiff({ workspaceId }: { workspaceId: string }): ReactNode {
  const [watch, onScreen] = useOnScreen();
  const { workspace } = useWorkspace(workspaceId);
  const summary = useSummary(workspaceId, onScreen).data;
  // The summary is the first to see a branch that an agent switched to.
  const branch = summary?.branch ?? workspace?.branch;
  return (
    <span ref={watch} className="flex min-h-4 min-w-0 items-center gap-2">
      {workspace && (
        <Link
          href={`/workspaces/${workspaceId}`}
          prefetch={false}
          title="Workspace"
          // Too small for a thumb, so on a card the card's own link covers it.
          className="pointer-fine:relative flex min-w-0 items-center gap-1 hover:text-ink"
        >
          <WorkspaceIcon workspace={workspace} />
          <span className="truncate">{branch ?? nameOf(workspace)}</span>
        </Link>
      )}
      <RunningMark workspaceId={workspaceId} />
      <DiffSize diff={summary?.diff} />
      <OverlapWarning id={workspaceId} summary={summary} />
    </span>
  );
}

interface OriginProps {
  session: Session;
  branch?: string;
  /** For where it does not stand under its parent. */
  withParent?: boolean;
  withProject?: boolean;
}

/** Such as "shop · Claude Code". */
export function Origin({ session, branch, withParent, withProject = true }: OriginProps): ReactNode {
  const parent = useSessions().data?.find(({ id }) => withParent && id === session.parentId);
  const project = useProject(session.projectId);
  const { ownerName } = useSessionRights(session);
  const nameOnMachine = useNameOnMachine();
  const where = project
    ? nameOnMachine({ name: project.name, nodeId: session.nodeId }) + (ownerName ? ` (${ownerName})` : '')
    : ownerName && `Shared by ${ownerName}`;
  const agent = useAgent(session.agent, session.nodeId);
  const name = agent?.name ?? session.agent ?? (session.command ? 'Command' : 'Shell');
  const program = session.kind === 'chat' ? `${name} chat` : name;
  return (
    <span className="truncate">
      {[withProject && where, program, branch, parent && `started by ${parent.name}`]
        .filter(Boolean)
        .join(' · ')}
    </span>
  );
}
