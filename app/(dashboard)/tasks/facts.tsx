// The small facts shown beside a task: who does it, its check, its time and its cost.
import { useMemo, useSyncExternalStore, type ReactNode } from 'react';
import { useAgent } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { everySecond } from '@/app/ui/text';
import type { GateResult, TaskCard } from '@/lib/contracts/tasks';
import { formatCost, formatDuration } from '../chat/figures';
import { GATE_STATES } from './status';

const CHECKS: Record<GateResult['state'], string> = {
  passed: 'Check passed',
  failed: 'Check failed',
  flagged: 'Check not run',
  none: 'No check',
  overridden: 'Check overridden',
};

export function useWorker({ agent, model }: { agent?: string | null; model?: string | null }): string {
  const name = useAgent(agent ?? null)?.name ?? agent ?? 'Command';
  return model ? `${name} · ${model}` : name;
}

/** While it works on, a check that passed is about older work. */
export function checkOf({ check, status, stage }: TaskCard): GateResult['state'] | null {
  const isOld = (status === 'running' || status === 'queued') && stage !== 'reviewing' && check === 'passed';
  return isOld ? null : check;
}

export function CheckMark({ check }: { check: GateResult['state'] | null }): ReactNode {
  if (!check) return null;
  const { icon: Icon, ink } = GATE_STATES[check];
  return (
    <span
      title={check === 'none' ? 'This project has no check, so nothing has tested this work.' : undefined}
      className={classes('inline-flex items-center gap-1 whitespace-nowrap', ink)}
    >
      <Icon className="size-3.5" />
      {CHECKS[check]}
    </span>
  );
}

function Ticking({ workMs }: { workMs: number }): ReactNode {
  const fromMs = useMemo(() => Date.now() - workMs, [workMs]);
  const seconds = useSyncExternalStore(
    everySecond,
    () => Math.floor((Date.now() - fromMs) / 1000),
    () => 0,
  );
  return formatDuration(seconds * 1000).replace('.0s', 's');
}

export function WorkTime({ task: { status, workMs } }: { task: TaskCard }): ReactNode {
  return (
    <span title="Time at work" className="whitespace-nowrap tabular-nums">
      {status === 'running' ? <Ticking workMs={workMs} /> : formatDuration(workMs)}
    </span>
  );
}

/** Undefined where nothing can have been spent: for a command, and before an agent starts or reports. */
export function costOf({ agent, sessionId, status, costUsd }: TaskCard): string | undefined {
  if (costUsd !== null && agent) return formatCost(costUsd);
  return agent && sessionId && status !== 'running' ? 'Cost unknown' : undefined;
}
