// A service's state as a word and an icon. The shapes differ as well as the colours.
import { Circle, CircleCheck, CirclePlay, CircleX, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { Service } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { isDone, useServices } from './services';

/** The most pressing first. */
const STATES = {
  failed: { label: 'Failed', Icon: CircleX, look: 'text-danger', dot: 'bg-danger' },
  unhealthy: { label: 'Unhealthy', Icon: TriangleAlert, look: 'text-attention', dot: 'bg-attention-fill' },
  starting: {
    label: 'Starting',
    Icon: LoaderCircle,
    look: 'animate-spin text-accent-ink [animation-duration:1.6s]',
    dot: 'animate-pulse bg-accent-ink',
  },
  ready: { label: 'Running', Icon: CirclePlay, look: 'text-good', dot: 'bg-good' },
  done: { label: 'Done', Icon: CircleCheck, look: 'text-muted', dot: '' },
  stopped: { label: 'Stopped', Icon: Circle, look: 'text-muted', dot: '' },
};
type State = keyof typeof STATES;

function stateOf(service: Service): State {
  if (service.status !== 'ready') return service.status;
  if (isDone(service)) return 'done';
  return service.healthy === false ? 'unhealthy' : 'ready';
}

export function statusLabel(service: Service): string {
  return STATES[stateOf(service)].label;
}

/** For beside its label. */
export function StatusIcon({ service }: { service: Service }): ReactNode {
  const { Icon, look } = STATES[stateOf(service)];
  return <Icon className={classes('size-3.5 stroke-[2.25]', look)} />;
}

/** A dot for the most pressing state among a workspace's services. */
export function OverallStatus({
  workspace,
  className,
}: {
  workspace: Workspace;
  className: string;
}): ReactNode {
  const present = useServices(workspace.id).data?.items.map(stateOf) ?? [];
  const worst = (Object.keys(STATES) as State[]).find((state) => present.includes(state));
  const { label, dot } = STATES[worst ?? 'stopped'];
  return (
    dot && (
      <span
        role="img"
        aria-label={label}
        title={label}
        className={classes('size-1.5 rounded-full', dot, className)}
      />
    )
  );
}
