// One service: how it is, what it runs, why it was guessed, and what can be done to it.
import {
  AppWindow,
  Download,
  Play,
  RotateCw,
  SlidersHorizontal,
  CircleStop,
  SquareTerminal,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { openDialog } from '@/app/ui/dialog';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Badge, WithCode } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import { WorkButton } from '@/app/ui/work-button';
import type { Service } from '@/lib/contracts/services';
import { count } from '@/lib/format';
import { downloadLog } from './logs';
import { Evidence, LastLines } from './notes';
import { OverrideDialog } from './override-dialog';
import { commandOf, isAuto, isDone, isPreviewable, OUTDATED, previewAddress } from './services';
import { StatusIcon, statusLabel } from './status';
import type { Run } from './use-run';

function factsOf(service: Service): string {
  const { active, port, healthy, restarts, definition } = service;
  const facts = [
    statusLabel(service),
    active && port !== null && `port ${port}`,
    active && healthy && 'healthy',
    restarts > 0 && count(restarts, 'restart'),
    !active && !isAuto(service) && 'starts only when asked',
    !active && definition.dependsOn?.length && `after ${definition.dependsOn.join(', ')}`,
  ];
  return facts.filter(Boolean).join(' · ');
}

function MainButton({ service, run }: { service: Service; run: Run }): ReactNode {
  const [label, icon, act] = isDone(service)
    ? ['Rerun', RotateCw, run.restart]
    : service.active
      ? ['Stop', CircleStop, run.stop]
      : ['Start', Play, run.start];
  return (
    <WorkButton
      variant="ghost"
      icon={icon}
      aria-label={`${label} ${service.name}`}
      work={() => act([service.name])}
    >
      {label}
    </WorkButton>
  );
}

interface ServiceRowProps {
  service: Service;
  run?: Run;
  /** Its log is the one that is shown. */
  chosen: boolean;
  showLog: () => void;
}

export function ServiceRow({ service, run, chosen, showLog }: ServiceRowProps): ReactNode {
  const { name, workspaceId, status, active, message, guess, override, outdated } = service;
  const router = useRouter();
  const overridden = override.command !== null || Object.keys(override.env).length > 0;
  const looks: (MenuItem | false)[] = [
    isPreviewable(service) && {
      title: 'Preview',
      icon: AppWindow,
      run: () => router.push(previewAddress(workspaceId, name)),
    },
    { title: 'Show the log', icon: SquareTerminal, run: showLog },
    service.terminalId !== null && {
      title: 'Download the log',
      icon: Download,
      run: () => downloadLog(service),
    },
  ];
  const changes: (MenuItem | false)[] = run
    ? [
        active &&
          !isDone(service) && { title: 'Restart', icon: RotateCw, run: () => attempt(run.restart([name])) },
        (isDone(service) || (!active && status === 'failed')) && {
          title: 'Mark as stopped',
          icon: CircleStop,
          run: () => attempt(run.stop([name])),
        },
        {
          title: 'Override',
          icon: SlidersHorizontal,
          run: () => openDialog(<OverrideDialog service={service} />),
        },
      ]
    : [];

  return (
    <li
      aria-label={name}
      className={classes('relative pr-1.5 pb-3 pl-3.5', chosen && 'shadow-[inset_2px_0_var(--accent)]')}
    >
      <div className="flex items-center gap-2.5 pt-1.5">
        <StatusIcon service={service} />
        <button
          type="button"
          aria-label={`Show the log of ${name}`}
          aria-pressed={chosen}
          onClick={showLog}
          className="stretched h-control min-w-0 truncate font-medium"
        >
          {name}
        </button>
        <span className="flex min-w-0 flex-1 gap-1 overflow-hidden *:shrink">
          {guess && <Badge>{guess.kind}</Badge>}
          {overridden && <Badge>Overridden</Badge>}
        </span>
        <span className="relative flex">
          {run && <MainButton service={service} run={run} />}
          <Menu
            label={`Actions for ${name}`}
            groups={[looks, changes].map((items) => items.filter((item) => item !== false))}
          />
        </span>
      </div>
      <div className="grid grid-cols-1 gap-1.5 pr-2 pl-6">
        <p className="text-xs wrap-anywhere text-muted tabular-nums">{factsOf(service)}</p>
        <code className="relative line-clamp-3 w-fit text-xs wrap-anywhere whitespace-pre-wrap">
          {commandOf(service)}
        </code>
        <Evidence guess={guess} />
        {message && (
          <p
            className={classes('relative wrap-anywhere', status === 'failed' ? 'text-danger' : 'text-muted')}
          >
            <WithCode text={message} />
          </p>
        )}
        {status === 'failed' && <LastLines service={service} />}
        {outdated && (
          <div className="flex items-center gap-3">
            <p className="flex-1 text-xs text-attention">{OUTDATED}</p>
            {run && (
              <WorkButton
                icon={RotateCw}
                aria-label={`Restart ${name}`}
                work={() => run.restart([name])}
                className="relative"
              >
                Restart
              </WorkButton>
            )}
          </div>
        )}
      </div>
    </li>
  );
}
