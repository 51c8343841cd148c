// What stands in for a part of the page while its machine is offline.
import { CloudOff } from 'lucide-react';
import { Activity, type ReactNode } from 'react';
import { useMachine } from '@/app/client/machines';
import { EmptyState, Note } from '@/app/ui/states';

interface OfflineProps {
  nodeId?: string;
  children: ReactNode;
}

/** `children` say what that means here. */
export function OfflineNote({ nodeId, bar, children }: OfflineProps & { bar?: boolean }): ReactNode {
  const machine = useMachine(nodeId);
  if (machine?.online !== false) return null;
  return (
    <Note bar={bar} icon={CloudOff}>
      The machine {machine.name} is offline. <span className="text-muted">{children}</span>
    </Note>
  );
}

/** Meanwhile `children` are hidden and ask nothing, and keep what was typed into them. */
export function WhileOnline({ nodeId, children }: OfflineProps): ReactNode {
  const machine = useMachine(nodeId);
  const isOffline = machine?.online === false;
  return (
    <>
      {isOffline && (
        <EmptyState
          icon={CloudOff}
          title={`The machine ${machine.name} is offline`}
          text="This workspace is on its disk, and shows here again as soon as it returns."
        />
      )}
      <Activity mode={isOffline ? 'hidden' : 'visible'}>{children}</Activity>
    </>
  );
}
