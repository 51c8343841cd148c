// A workspace's running app, as a page or beside a terminal.
import { useEffect, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Loaded, Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Service } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { OUTDATED, useServices } from '../services/services';
import { type Run, useRun } from '../services/use-run';
import { DEVICES } from './devices';
import { Frame } from './frame';
import { NotShowing } from './not-showing';
import { useView } from './remembered';
import type { Address } from './saved-addresses';
import { findTarget, likeliest, targetsOf } from './targets';
import { Toolbar } from './toolbar';

/** No event says that an agent has started a server. */
const PORTS_POLL_MS = 4000;

function RestartNote({ service, run }: { service: Service; run?: Run }): ReactNode {
  const { name, healthy, outdated, message } = service;
  if (healthy !== false && !outdated) return null;
  return (
    <Note
      bar
      tone="warning"
      actions={run && <WorkButton work={() => run.restart([name])}>Restart</WorkButton>}
    >
      <span className="font-medium">{name}:</span>{' '}
      <WithCode text={healthy === false ? (message ?? 'It is unhealthy.') : OUTDATED} />
    </Note>
  );
}

interface PreviewPanelProps {
  workspace: Workspace;
  /** A service's name or a port, in place of the one that is remembered. */
  asked?: string;
  onChoose?: (key: string) => void;
  /** It is kept, but nobody sees it. */
  hidden?: boolean;
}

export function PreviewPanel({ workspace, asked, onChoose, hidden }: PreviewPanelProps): ReactNode {
  const { id } = workspace;
  const services = useServices(id);
  const ports = useRead(
    'ports.list',
    { workspaceId: id },
    { staleTime: 0, refetchInterval: !hidden && PORTS_POLL_MS },
  );
  const run = useRun(workspace);
  const [view, remember] = useView(id);
  const [visit, setVisit] = useState(0);
  const [loadedKey, setLoadedKey] = useState<string>();

  const targets = targetsOf(services.data?.items ?? [], ports.data?.items ?? []);
  const wanted = findTarget(targets, asked ?? view.target);
  // Another app must not flash up before the ports are known.
  const mayBePort = targets.length === 0 || (!wanted && /^\d/.test(asked ?? view.target ?? ''));
  const isKnown = services.data && !(mayBePort && ports.isPending);
  const target = isKnown ? (wanted ?? likeliest(targets)) : undefined;
  const paths = new Map(view.paths);
  const path = paths.get(target?.key ?? '') ?? '/';
  const device = view.device ?? 'fit';
  const url = target?.origin ? target.origin + path : undefined;
  // A new frame for each visit: a new `src` would add to the history of Drover's own page.
  // And for each process, since a restart can be over between two reads.
  const frameKey = `${visit} ${target?.service?.pid} ${url}`;

  // Once an app is shown, another that starts must not take its place.
  const shownKey = url && (wanted || !view.target) ? target?.key : undefined;
  useEffect(() => {
    if (shownKey && shownKey !== view.target) remember({ target: shownKey });
  });

  const openPort = (port: number): Promise<unknown> => change('ports.preview', { id, port });

  function choose(key: string): void {
    remember({ target: key });
    onChoose?.(key);
    const chosen = findTarget(targets, key);
    if (run && chosen?.port && !chosen.service && !chosen.origin) attempt(openPort(chosen.port));
  }

  function go({ service, path }: Address): void {
    const key = findTarget(targets, service)?.key;
    if (!key) return void toast(`This workspace has no service or open port ${service}.`);
    remember({ paths: [...paths.set(key, path)] });
    choose(key);
    setVisit(visit + 1);
  }

  return (
    <section aria-label="Preview" className="flex min-h-0 flex-1 flex-col">
      {target && (url || targets.length > 1) && (
        <Toolbar
          {...{ workspace, targets, target, path, device, hidden, run, choose, go }}
          loading={url !== undefined && loadedKey !== frameKey}
          setDevice={(next) => remember({ device: next })}
        />
      )}
      {url && target?.service && <RestartNote service={target.service} run={run} />}
      {url ? (
        <Frame
          key={frameKey}
          title={`Preview of ${target?.label}`}
          url={url}
          widthPx={DEVICES.find((each) => each.device === device)?.widthPx}
          onLoad={() => setLoadedKey(frameKey)}
        />
      ) : (
        <div className={`relative flex min-h-0 flex-1 flex-col overflow-y-auto ${isKnown ? '' : 'p-3'}`}>
          <Loaded
            query={{
              data: isKnown ? services.data : undefined,
              error: services.error,
              refetch: services.refetch,
            }}
          >
            {(list) => <NotShowing {...{ workspace, list, target, run, openPort }} />}
          </Loaded>
        </div>
      )}
    </section>
  );
}
