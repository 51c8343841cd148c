// The small facts shown beside a session: where it runs, what it changed and what it uses.
import { Cpu, GitBranch, MemoryStick } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAgent, useProject, useRead } from '@/app/client/queries';
import type { Session } from '@/lib/contracts/sessions';
import type { Vitals } from '@/lib/contracts/terminal';
import { count, formatBytes } from '@/lib/format';

const VITALS_POLL = { refetchInterval: 2000, staleTime: 1000 };
/** Slower, since each answer runs git. */
const SUMMARY_POLL = { refetchInterval: 10_000, staleTime: 2000 };

/** Every caller shares one request. */
export function useVitals(session: Session): Vitals | undefined {
  const enabled = session.status === 'running';
  const { data } = useRead('sessions.vitals', {}, { ...VITALS_POLL, enabled });
  return enabled ? data?.items.find(({ sessionId }) => sessionId === session.id) : undefined;
}

export function Usage({ session }: { session: Session }): ReactNode {
  const vitals = useVitals(session);
  if (!vitals) return null;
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
  const { branch, diff } = useRead('workspaces.summary', { id: workspaceId }, SUMMARY_POLL).data ?? {};
  return (
    <span className="flex min-w-0 items-center gap-2">
      {branch && (
        <span title="Branch" className="flex min-w-0 items-center gap-1">
          <GitBranch className="size-3.5" />
          <span className="truncate">{branch}</span>
        </span>
      )}
      {diff && diff.files > 0 && (
        <span title={`${count(diff.files, 'file')} changed`} className="shrink-0 tabular-nums">
          <span className="text-good">+{diff.additions}</span>{' '}
          <span className="text-danger">−{diff.deletions}</span>
        </span>
      )}
    </span>
  );
}

/** Such as "shop · Claude Code". */
export function Origin({ session }: { session: Session }): ReactNode {
  const project = useProject(session.projectId);
  const agent = useAgent(session.agent);
  const program = agent?.name ?? session.agent ?? (session.command ? 'Command' : 'Shell');
  return <span className="truncate">{[project?.name, program].filter(Boolean).join(' · ')}</span>;
}
