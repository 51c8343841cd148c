// The Services tab: each service, their logs and the workspace's variables.
import { Pencil, Play, Plus, RotateCw, Server, CircleStop } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Menu } from '@/app/ui/menu';
import { Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Service } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { Variables } from '../variables/variables';
import { Logs } from './logs';
import { Problems, TrustNote } from './notes';
import { ServiceRow } from './service-row';
import { isAuto, useServices } from './services';
import { type Run, useRun } from './use-run';

function AllButtons({ services, run }: { services: Service[]; run: Run }): ReactNode {
  const anyActive = services.some(({ active }) => active);
  const stopAll = { title: 'Stop all', icon: CircleStop, run: () => attempt(run.stop()) };
  const restartAll = { title: 'Restart all', icon: RotateCw, run: () => attempt(run.restart()) };
  const anyToRun = services.some((each) => isAuto(each) && !each.active && each.status !== 'ready');
  return (
    <>
      {anyToRun && (
        <WorkButton variant="primary" icon={Play} work={() => run.start()}>
          Run all
        </WorkButton>
      )}
      {!anyToRun && anyActive && (
        <WorkButton icon={CircleStop} work={() => run.stop()}>
          Stop all
        </WorkButton>
      )}
      <Menu
        label="More about services"
        groups={anyActive ? [anyToRun ? [restartAll, stopAll] : [restartAll]] : []}
      />
    </>
  );
}

interface ServicesViewProps {
  workspace: Workspace;
  /** The service whose log is shown. Empty for all. */
  chosen: string;
  choose: (name: string) => void;
  edit: () => void;
}

export function ServicesView({ workspace, chosen, choose, edit }: ServicesViewProps): ReactNode {
  const query = useServices(workspace.id);
  const services = query.data?.items ?? [];
  const service = services.find(({ name }) => name === chosen);
  const run = useRun(workspace);
  const mayEdit = useCan()('projects:write');
  const any = services.length > 0;

  // Where the page is one column, the log is below the list.
  const log = useRef<HTMLElement>(null);
  const revealLog = (): void => log.current?.scrollIntoView({ block: 'nearest' });
  useEffect(() => {
    if (service?.name) revealLog();
  }, [service?.name]);

  function showLog(name: string): void {
    choose(name);
    revealLog();
  }

  const actions = any && (
    <>
      {mayEdit && (
        <Button icon={Pencil} aria-label="Edit services" onClick={edit}>
          <span className="max-[22rem]:hidden">Edit</span>
        </Button>
      )}
      {run && <AllButtons services={services} run={run} />}
    </>
  );
  return (
    <div
      className={classes(
        'mx-auto grid grid-cols-1 items-start gap-6 p-4 md:p-6',
        any ? '@4xl:grid-cols-[minmax(24rem,2fr)_minmax(0,3fr)] @4xl:grid-rows-[auto_1fr]' : 'max-w-3xl',
      )}
    >
      <Section title="Services" count={services.length || undefined} actions={actions}>
        <Loaded query={query}>
          {({ problems }) => (
            <>
              <Problems problems={problems} />
              {any && <TrustNote projectId={workspace.projectId} />}
              {any ? (
                <ul className="card divide-y overflow-hidden">
                  {services.map((each) => (
                    <ServiceRow
                      key={each.name}
                      service={each}
                      run={run}
                      chosen={each === service}
                      showLog={() => showLog(each.name)}
                    />
                  ))}
                </ul>
              ) : (
                <EmptyState
                  icon={Server}
                  title="No services"
                  text="A service is a command that keeps running, such as a dev server. None was found in this workspace’s files."
                >
                  {mayEdit && (
                    <Button icon={Plus} onClick={edit}>
                      Add a service
                    </Button>
                  )}
                </EmptyState>
              )}
              {services.some(({ guess }) => guess) && (
                <p className="text-xs text-muted">
                  Detected from this workspace’s files.{mayEdit && ' Edit them to save them as drover.toml.'}
                </p>
              )}
            </>
          )}
        </Loaded>
      </Section>
      {query.data && any && (
        <Logs
          ref={log}
          list={query.data}
          service={service}
          choose={choose}
          className="h-[75cqh] @4xl:sticky @4xl:top-6 @4xl:row-span-2 @4xl:h-[calc(100cqh-3rem)]"
        />
      )}
      <Variables scope="workspace" id={workspace.id} />
    </div>
  );
}
