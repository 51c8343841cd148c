// One extension: its state, what it adds, its controls and its log.
import { CircleCheck, CircleX, Clock, Download, RotateCw, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { askToConfirm } from '@/app/ui/ask';
import { openDialog } from '@/app/ui/dialog';
import { Switch } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { Mark, type MarkProps } from '@/app/ui/mark';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Note } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { Extension } from '@/lib/contracts/extensions';
import { describeSource } from '@/lib/extension-source';
import { ActionRow } from './action-row';
import { ExtensionLog } from './extension-log';
import { UpdateDialog } from './install-dialog';

const STATES: Record<Exclude<Extension['status'], 'off'>, MarkProps> = {
  running: { icon: CircleCheck, tone: 'good', text: 'Running' },
  starting: { icon: Clock, tone: 'plain', text: 'Starting' },
  failed: { icon: CircleX, tone: 'danger', text: 'Down' },
};

function menuOf(extension: Extension): MenuItem[][] {
  const { name } = extension;
  const reload = (): void =>
    attempt(change('extensions.reload', { name }).then(() => toast(`Reloaded ${name}`)));
  const remove = (): void =>
    askToConfirm({
      title: `Remove ${name}?`,
      text: 'Its copy in the data folder, and the data that it has kept, will be lost. To keep them, switch it off.',
      action: 'Remove',
      run: () => change('extensions.remove', { name }),
    });
  return [
    [
      { title: 'Update', icon: Download, run: () => openDialog(<UpdateDialog extension={extension} />) },
      { title: 'Reload', icon: RotateCw, run: reload },
    ],
    [{ title: 'Remove', icon: Trash2, danger: true, run: remove }],
  ];
}

function Facts({ extension: { source, agents, hears, vetoes } }: { extension: Extension }): ReactNode {
  const facts = {
    From: describeSource(source),
    Agents: agents.join(', '),
    Hears: hears.join(', '),
    Vetoes: vetoes.map((name) => (name === '*' ? 'every change' : name)).join(', '),
  };
  return (
    <dl className="grid grid-cols-[auto_minmax(0,1fr)] gap-x-4 gap-y-0.5 text-xs leading-5">
      {Object.entries(facts)
        .filter(([, text]) => text)
        .map(([title, text]) => (
          <div key={title} className="contents">
            <dt className="text-muted">{title}</dt>
            <dd className="font-mono wrap-anywhere">{text}</dd>
          </div>
        ))}
    </dl>
  );
}

function Problem({ extension: { status, problem, vetoes } }: { extension: Extension }): ReactNode {
  if (!problem || status === 'off') return null;
  return (
    <Note tone="error">
      {problem.message}{' '}
      <span className="text-muted">
        <Age since={problem.at} suffix=" ago" />
      </span>
      {status === 'failed' && (
        <p className="text-muted">
          Drover keeps starting it again.
          {vetoes.length > 0 && ' Until it runs or is off, what it vetoes is refused.'}
        </p>
      )}
    </Note>
  );
}

export function ExtensionCard({ extension }: { extension: Extension }): ReactNode {
  const { name, version, description, status, enabled, actions } = extension;
  return (
    <li aria-label={name} className="card divide-y overflow-hidden">
      <div className="grid grid-cols-1 gap-2.5 px-4 pt-2 pb-3">
        <div>
          <div className="-mr-2.5 flex items-center gap-1">
            <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2.5">
              <h2 className="truncate font-semibold">{name}</h2>
              {version && <span className="truncate text-xs text-muted">{version}</span>}
              {status !== 'off' && <Mark {...STATES[status]} />}
            </div>
            <Switch
              name={`Use ${name}`}
              label={enabled ? 'On' : 'Off'}
              checked={enabled}
              onChange={(on) => attempt(change(on ? 'extensions.enable' : 'extensions.disable', { name }))}
            />
            <Menu label={`Actions for ${name}`} groups={menuOf(extension)} />
          </div>
          {description && <p className="wrap-anywhere text-muted">{description}</p>}
        </div>
        <Problem extension={extension} />
        <Facts extension={extension} />
      </div>
      {enabled && actions.length > 0 && (
        <ul aria-label={`Actions of ${name}`} className="divide-y">
          {actions.map((added) => (
            <ActionRow key={added.action} added={{ ...added, name }} />
          ))}
        </ul>
      )}
      <div className="grid grid-cols-1 gap-1.5 px-4 py-1.5 has-aria-expanded:pb-4">
        <Fold title="Log">
          <ExtensionLog name={name} />
        </Fold>
      </div>
    </li>
  );
}
