// One machine: how it fares, what runs on it, and what is wrong with it.
import { CloudOff, Pencil, Server, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { classes } from '@/app/ui/classes';
import { openDialog } from '@/app/ui/dialog';
import { Menu } from '@/app/ui/menu';
import { Note } from '@/app/ui/states';
import { Age, Badge, WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { Node } from '@/lib/contracts/nodes';
import { count, formatBytes } from '@/lib/format';
import { type NodeStanding, nodeStanding } from '@/lib/node-standing';
import { askToRemove, EditMachine } from './dialogs';

type Details = NonNullable<Node['details']>;

const STANDINGS: Record<NodeStanding, [label: string, ink: string]> = {
  online: ['Online', 'text-good'],
  draining: ['Draining', 'text-attention'],
  drained: ['Drained', 'text-muted'],
  offline: ['Offline', 'text-attention'],
};
/** From this share on, a meter asks for a look. */
const NEARLY_FULL = 0.9;

function Meters({ details: { load, tasks, slots } }: { details: Details }): ReactNode {
  const meters: [label: string, text: string, share: number][] = [
    ['Tasks', `${tasks} of ${count(slots, 'slot')}`, tasks / (slots || 1)],
  ];
  if (load)
    meters.push(
      ['Load', `${load.load.toFixed(1)} on ${count(load.cores, 'core')}`, load.load / load.cores],
      [
        'Memory',
        `${formatBytes(load.memoryUsedBytes)} of ${formatBytes(load.memoryBytes)}`,
        load.memoryUsedBytes / load.memoryBytes,
      ],
      ['Disk', `${formatBytes(load.diskFreeBytes)} free`, 1 - load.diskFreeBytes / load.diskBytes],
    );
  return (
    <dl className="grid grid-cols-2 gap-x-5 gap-y-3 sm:grid-cols-4">
      {meters.map(([label, text, share]) => (
        <div key={label}>
          <dt className="text-xs text-muted">{label}</dt>
          <dd className="tabular-nums">
            {text}
            <div className="mt-1.5 h-1 rounded-full bg-line">
              <div
                className={classes(
                  'h-full rounded-full',
                  share >= NEARLY_FULL && label !== 'Tasks' ? 'bg-attention-fill' : 'bg-accent',
                )}
                style={{ width: `${Math.min(share, 1) * 100}%` }}
              />
            </div>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function StandingNote({ node, details: { tasks, sessions } }: { node: Node; details: Details }): ReactNode {
  const running = `${count(tasks, 'task')} and ${count(sessions, 'session')}`;
  const words = {
    online: undefined,
    draining: `No new task starts here. Still running: ${running}.`,
    drained: 'Nothing runs here, and no new task starts. It can be stopped.',
    offline: (
      <>
        Last heard from <Age since={node.seenAt} suffix=" ago" />
        {tasks + sessions > 0 && `, with ${running} running`}. Start Drover on it, or check its way to the
        database. Its work is kept until it returns.
      </>
    ),
  }[nodeStanding(node)];
  return words && <p className="text-muted">{words}</p>;
}

export function MachineCard({ node, isAlone }: { node: Node; isAlone: boolean }): ReactNode {
  const { id, name, online, isThis, draining, labels, details } = node;
  if (!details) return null;
  const [standing, ink] = STANDINGS[nodeStanding(node)];
  const Icon = online ? Server : CloudOff;
  const facts = [
    `Drover ${details.version}`,
    details.address,
    !isAlone && isThis && 'serves this page',
    count(details.projects, 'project'),
    count(details.sessions, 'running session'),
  ];
  const edit = {
    title: 'Labels and slots',
    icon: Pencil,
    run: () => openDialog(<EditMachine node={node} />),
  };
  const remove = { title: 'Remove', icon: Trash2, danger: true, run: () => askToRemove(node, details) };

  return (
    <li aria-label={name} className="card grid grid-cols-1 gap-3 p-4 pt-3">
      <div className="-mr-2 flex items-start gap-1">
        <div className="flex min-h-control min-w-0 flex-1 flex-wrap items-center gap-x-2 gap-y-1">
          <h2 className="flex min-w-0 gap-2 font-semibold wrap-anywhere">
            <Icon className="mt-0.5 text-muted" />
            {name}
          </h2>
          <span className={classes('font-medium', ink)}>{standing}</span>
          {!isAlone && online && details.leads && (
            <span className="flex" title="It does what must be done once, such as delivering webhooks.">
              <Badge>Leads</Badge>
            </span>
          )}
        </div>
        {(!isAlone || draining) && (
          <WorkButton work={() => change('nodes.update', { name: id, draining: !draining })}>
            {draining ? 'Undrain' : 'Drain'}
          </WorkButton>
        )}
        <Menu label={`Actions for ${name}`} groups={[[edit], isAlone ? [] : [remove]]} />
      </div>
      <p className="-mt-2.5 text-xs wrap-anywhere text-muted">{facts.filter(Boolean).join(' · ')}</p>
      {online && <Meters details={details} />}
      {labels.length > 0 && (
        <p className="flex flex-wrap items-center gap-1.5 text-xs text-muted">
          Labels
          {labels.map((label) => (
            <Badge key={label}>{label}</Badge>
          ))}
        </p>
      )}
      <StandingNote node={node} details={details} />
      {details.problems.map(({ message, hint }) => (
        <Note key={message} tone="warning">
          <WithCode text={message} />{' '}
          <span className="text-muted">
            <WithCode text={hint} />
          </span>
        </Note>
      ))}
    </li>
  );
}
