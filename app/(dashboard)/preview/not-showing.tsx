// What a preview says in place of the app: what Run will do, that it is starting, or why it failed.
import {
  AppWindow,
  CircleX,
  EthernetPort,
  LoaderCircle,
  Play,
  RotateCw,
  CircleStop,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { ButtonLink } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Badge, WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { Service, ServiceList } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { Evidence, LastLines, Problems } from '../services/notes';
import { commandOf, isAuto, logAddress } from '../services/services';
import { StatusIcon, statusLabel } from '../services/status';
import type { Run } from '../services/use-run';
import type { Target } from './targets';

interface StageProps {
  icon: LucideIcon;
  look?: string;
  title: string;
  text?: string | null;
  actions?: ReactNode;
  children?: ReactNode;
}

function Stage({ icon: Icon, look = 'text-muted', title, text, actions, children }: StageProps): ReactNode {
  return (
    <div className="m-auto grid w-full max-w-lg grid-cols-1 gap-5 px-4 py-8">
      <div role="status" className="flex flex-col items-center text-center">
        <span className="card mb-4 grid size-10 place-items-center">
          <Icon className={classes('size-5', look)} />
        </span>
        <h2 className="text-[15px] font-semibold wrap-anywhere">{title}</h2>
        {text && (
          <p className="mt-1 text-pretty wrap-anywhere text-muted">
            <WithCode text={text} />
          </p>
        )}
      </div>
      <div className="flex flex-wrap justify-center gap-2 empty:hidden">{actions}</div>
      {children}
    </div>
  );
}

function Plan({ services }: { services: Service[] }): ReactNode {
  return (
    <ul aria-label="What it runs" className="card divide-y">
      {services.map((service) => (
        <li key={service.name} className="grid grid-cols-1 gap-1.5 px-3.5 py-2.5">
          <p className="flex items-center gap-2.5">
            <span className="truncate font-medium">{service.name}</span>
            {service.guess && <Badge>{service.guess.kind}</Badge>}
            {service.status !== 'stopped' && (
              <span className="ml-auto flex items-center gap-1.5 text-xs text-muted">
                <StatusIcon service={service} />
                {statusLabel(service)}
              </span>
            )}
          </p>
          <code className="line-clamp-3 text-xs wrap-anywhere whitespace-pre-wrap">{commandOf(service)}</code>
          <Evidence guess={service.guess} />
        </li>
      ))}
    </ul>
  );
}

/** `first` and all that they depend on, in the order in which they start. */
function withDependencies(all: Service[], first: Service[]): Service[] {
  const names = new Set(first.map(({ name }) => name));
  for (const name of names)
    for (const other of all.find((each) => each.name === name)?.definition.dependsOn ?? []) names.add(other);
  return all.filter(({ name }) => names.has(name));
}

interface NotShowingProps {
  workspace: Workspace;
  list: ServiceList;
  target?: Target;
  run?: Run;
  openPort: (port: number) => Promise<unknown>;
}

export function NotShowing({ workspace: { id }, list, target, run, openPort }: NotShowingProps): ReactNode {
  const mayEdit = useCan()('projects:write');
  const problems = <Problems problems={list.problems} />;
  const edit = (text: string): ReactNode =>
    mayEdit && (
      <ButtonLink href={`/workspaces/${id}/services?edit=1`} prefetch={false}>
        {text}
      </ButtonLink>
    );

  if (!target) {
    const none =
      list.items.length === 0
        ? 'No app was found in this workspace’s files.'
        : 'None of its services has a port.';
    return (
      <Stage
        icon={AppWindow}
        title="Nothing to preview yet"
        text={`${none} A server that an agent or a shell starts here shows up by itself.`}
        actions={edit('Add a service')}
      >
        {problems}
      </Stage>
    );
  }

  const { service, port } = target;
  if (!service)
    return (
      <Stage
        icon={EthernetPort}
        title={`Something listens on port ${port}`}
        text="It was started in this workspace, and has no preview yet."
        actions={
          run &&
          port !== null && (
            <WorkButton variant="primary" icon={AppWindow} work={() => openPort(port)}>
              Preview it
            </WorkButton>
          )
        }
      />
    );

  const needed = withDependencies(list.items, [service]);
  const log = ({ name }: Service): ReactNode => (
    <ButtonLink href={logAddress(id, name)} prefetch={false}>
      Show the log
    </ButtonLink>
  );
  // The first in order is the cause, and the others only wait for it.
  const failed = service.status !== 'stopped' && needed.find(({ status }) => status === 'failed');
  if (failed)
    return (
      <Stage
        icon={CircleX}
        look="text-danger"
        title={`${failed.name} failed`}
        text={failed.message}
        actions={
          <>
            {run && (
              <WorkButton
                variant="primary"
                icon={RotateCw}
                work={() => run.restart([...new Set([failed.name, service.name])])}
              >
                Try again
              </WorkButton>
            )}
            {log(failed)}
            {edit('Edit services')}
          </>
        }
      >
        <LastLines service={failed} />
        {problems}
      </Stage>
    );

  if (service.status !== 'stopped')
    return (
      <Stage
        icon={LoaderCircle}
        look="animate-spin text-accent-ink"
        title={`Starting ${service.name}…`}
        text={service.message}
        actions={
          <>
            {log(service)}
            {run && (
              <WorkButton icon={CircleStop} work={() => run.stop()}>
                Stop
              </WorkButton>
            )}
          </>
        }
      >
        {service.restarts > 0 && <LastLines service={service} />}
        <Plan services={needed} />
      </Stage>
    );

  const auto = isAuto(service);
  return (
    <Stage
      icon={AppWindow}
      title={`${service.name} is not running`}
      text={service.message ?? (run && 'Run it to see this workspace’s app here, on a port of its own.')}
      actions={
        <>
          {run && (
            <WorkButton
              variant="primary"
              icon={Play}
              work={() => run.start(auto ? undefined : [service.name])}
            >
              {service.guess?.doubt ? 'Run anyway' : 'Run'}
            </WorkButton>
          )}
          {edit('Edit services')}
        </>
      }
    >
      {problems}
      <Plan services={auto ? withDependencies(list.items, list.items.filter(isAuto)) : needed} />
    </Stage>
  );
}
