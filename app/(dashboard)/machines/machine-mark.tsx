// Says which machine something is on, if there are several.
import { CloudOff, Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { useMachine } from '@/app/client/machines';
import { classes } from '@/app/ui/classes';

export function MachineMark({ nodeId, short }: { nodeId?: string | null; short?: boolean }): ReactNode {
  const machine = useMachine(nodeId);
  if (!machine) return null;
  const { name, online } = machine;
  const Icon = online ? Server : CloudOff;
  return (
    <span
      title={`On ${name}${online ? '' : ', which is offline'}`}
      className={classes('flex min-w-0 items-center gap-1 text-xs text-muted', short && 'max-w-22 shrink-0')}
    >
      <Icon className={classes('size-3', !online && 'text-attention')} />
      <span className="truncate">{name}</span>
      {!online && <span className={short ? 'sr-only' : undefined}>(offline)</span>}
    </span>
  );
}
