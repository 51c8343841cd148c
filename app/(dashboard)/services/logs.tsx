// The log of one service, or of all together.
import { Download, SquareTerminal } from 'lucide-react';
import dynamic from 'next/dynamic';
import type { ReactNode, Ref } from 'react';
import { api } from '@/app/client/api';
import { downloadFrom } from '@/app/client/download';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Select } from '@/app/ui/fields';
import { EmptyState } from '@/app/ui/states';
import type { Service, ServiceList } from '@/lib/contracts/services';
import { useShowing } from '../inbox/showing';
import { logAddress } from './services';

const LogTerminal = dynamic(async () => (await import('./log-terminal')).LogTerminal, { ssr: false });

export function downloadLog({ workspaceId, name }: Service): void {
  downloadFrom(api.url('services.log', { id: workspaceId, name }));
}

interface LogsProps {
  ref: Ref<HTMLElement>;
  list: ServiceList;
  /** Without one, it is all of them. */
  service?: Service;
  choose: (name: string) => void;
  className: string;
}

export function Logs({ ref, list, service, choose, className }: LogsProps): ReactNode {
  const { terminalId } = service ?? list;
  useShowing(service ? logAddress(service.workspaceId, service.name) : '');
  const controls = (
    <>
      <h2 className="flex-1 font-semibold">Log</h2>
      <Select label="Log of" value={service?.name ?? ''} onChange={choose}>
        <option value="">All services</option>
        {list.items.map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </Select>
      {service?.terminalId && (
        <IconButton icon={Download} label="Download the log" onClick={() => downloadLog(service)} />
      )}
    </>
  );
  return (
    <section
      ref={ref}
      aria-label="Log"
      className={classes('flex scroll-my-4 flex-col gap-2.5', className, !terminalId && '@max-4xl:h-auto')}
    >
      <div className="flex items-center gap-2">{controls}</div>
      <div className="flex min-h-0 flex-1 flex-col overflow-hidden rounded-lg border">
        {terminalId ? (
          <LogTerminal key={terminalId} id={terminalId} running={service?.active ?? false} />
        ) : (
          <EmptyState
            icon={SquareTerminal}
            title="No output yet"
            text={service ? `${service.name} has not been started.` : 'No service has been started.'}
          />
        )}
      </div>
    </section>
  );
}
