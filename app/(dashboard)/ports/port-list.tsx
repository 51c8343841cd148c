// What listens where, by workspace, and each workspace's block of ports.
import { ChevronRight, EthernetPort } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useMachines } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useProject, useRead, useWorkspaces } from '@/app/client/queries';
import { Fold } from '@/app/ui/fold';
import { EmptyState, Loaded, Note } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { OutputOf } from '@/lib/contracts';
import type { Listener, PortBlock } from '@/lib/contracts/ports';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { MachineMark } from '../machines/machine-mark';
import { OfflineNote } from '../machines/offline';
import { nameOf } from '../workspaces/naming';
import { ListenerRow } from './listener-row';

/** No event says that a program has opened a port. */
const POLL = { refetchInterval: 3000, staleTime: 0 };

interface Group {
  workspace: Workspace;
  block?: PortBlock;
  listeners: Listener[];
}

function Rows({ listeners }: { listeners: Listener[] }): ReactNode {
  return (
    <ul className="divide-y">
      {listeners.map((listener) => (
        <ListenerRow key={`${listener.nodeId} ${listener.port} ${listener.pid}`} listener={listener} />
      ))}
    </ul>
  );
}

function WorkspacePorts({ workspace, block, listeners }: Group): ReactNode {
  const { id } = workspace;
  const project = useProject(workspace.projectId);
  const mayMove = useCan()('sessions:write', workspace.projectId);
  const name = nameOf(workspace);
  const unused = Object.entries(block?.named ?? {}).filter(
    ([, port]) => !listeners.some((each) => each.port === port),
  );

  async function move(): Promise<void> {
    const { first, last } = await change('ports.move', { id });
    toast(`“${name}” now has the ports ${first}–${last}`, {
      description: 'Running sessions keep the old numbers.',
    });
  }

  return (
    <section aria-label={`Ports of ${name}`} className="card divide-y overflow-hidden">
      <div className="flex min-h-10 items-center gap-x-3 bg-sunken py-1 pr-1 pl-3.5">
        <div className="flex min-w-0 flex-1 gap-x-3 max-sm:flex-col sm:items-center sm:justify-between">
          <h2 className="flex min-w-0 items-center gap-1.5">
            <span className="max-w-[40%] shrink-0 truncate text-muted sm:max-w-48">{project?.name}</span>
            <ChevronRight className="size-3.5 text-muted" />
            <Link
              href={`/workspaces/${id}/services`}
              prefetch={false}
              className="truncate font-semibold hover:underline"
            >
              {name}
            </Link>
            <MachineMark nodeId={workspace.nodeId} short />
          </h2>
          {block && (
            <span className="shrink-0 text-xs text-muted tabular-nums">
              Ports {block.first}–{block.last}
            </span>
          )}
        </div>
        {block && mayMove && (
          <WorkButton variant="ghost" title="Give it another block of ports" work={move}>
            Move
          </WorkButton>
        )}
      </div>
      {listeners.length > 0 && <Rows listeners={listeners} />}
      {unused.length > 0 && (
        <p className="px-3.5 py-2 text-xs wrap-anywhere text-muted tabular-nums">
          Not in use: {unused.map(([each, port]) => `${each} ${port}`).join(' · ')}
        </p>
      )}
    </section>
  );
}

function Groups({
  ports: { items, blocks, range },
  workspaces,
}: {
  ports: OutputOf<'ports.list'>;
  workspaces: Workspace[];
}): ReactNode {
  const offline = useMachines().filter(({ online }) => !online);
  // Oldest first, so that a new one does not move the others.
  const groups = workspaces
    .filter(({ nodeId }) => !offline.some(({ id }) => id === nodeId))
    .toReversed()
    .map((workspace) => ({
      workspace,
      block: blocks.find(({ workspaceId }) => workspaceId === workspace.id),
      listeners: items.filter(({ workspaceId }) => workspaceId === workspace.id),
    }));
  const busy = groups.filter(({ listeners }) => listeners.length > 0);
  const quiet = groups.filter(({ block, listeners }) => block && listeners.length === 0);
  const others = items.filter((listener) => !busy.some(({ listeners }) => listeners.includes(listener)));
  const cards = (some: Group[]): ReactNode =>
    some.map((group) => <WorkspacePorts key={group.workspace.id} {...group} />);

  return (
    <>
      {offline.map(({ id }) => (
        <OfflineNote key={id} nodeId={id}>
          What listens there is not listed.
        </OfflineNote>
      ))}
      {busy.length === 0 && (
        <EmptyState
          icon={EthernetPort}
          title="Nothing listens in a workspace"
          text="Services show up here when they run, and so does any server that an agent or a shell starts."
        />
      )}
      {cards(busy)}
      {quiet.length > 0 && (
        <Fold title={`${count(quiet.length, 'workspace')} where nothing listens`}>{cards(quiet)}</Fold>
      )}
      {others.length > 0 && (
        <Fold title={`${count(others.length, 'port')} of other programs`}>
          <div className="card">
            <Rows listeners={others} />
          </div>
        </Fold>
      )}
      <p className="text-xs text-muted tabular-nums">
        Each workspace gets a block of its own from the ports {range.first}–{range.last}.
      </p>
    </>
  );
}

export function PortList(): ReactNode {
  const query = useRead('ports.list', {}, POLL);
  const workspaces = useWorkspaces();
  return (
    <div className="grid grid-cols-1 gap-4">
      {query.data && query.error && (
        <Note tone="warning">This list may be out of date. {query.error.message}</Note>
      )}
      <Loaded query={query}>
        {(ports) => <Loaded query={workspaces}>{(all) => <Groups ports={ports} workspaces={all} />}</Loaded>}
      </Loaded>
    </div>
  );
}
