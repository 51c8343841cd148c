// The last thing that a running task's agent or command has said.
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import type { TaskCard } from '@/lib/contracts/tasks';
import { VITALS_POLL } from '../sessions/session-facts';

export function LastLine({ task: { sessionId, stage } }: { task: TaskCard }): ReactNode {
  // In the other stages its session is silent, and its last line would be old.
  const enabled = sessionId !== null && ['planning', 'building', 'repairing'].includes(stage);
  const { data } = useRead('sessions.vitals', {}, { ...VITALS_POLL, enabled });
  const line = data?.items
    .find((one) => one.sessionId === sessionId)
    ?.lastLines.findLast((text) => text.trim());
  if (!enabled || !line) return null;
  return (
    <p className="truncate rounded bg-hover px-1.5 py-0.5 font-mono text-[11px] leading-4 text-muted">
      {line}
    </p>
  );
}
