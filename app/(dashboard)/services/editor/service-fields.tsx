// The fields of one service in the editor: every key of its definition.
import { Trash2 } from 'lucide-react';
import type { ChangeEvent, ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { CodeField } from '@/app/ui/code-field';
import { Field, Labelled, Select, Switch } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import type { Guess } from '@/lib/contracts/service-definition';
import { SERVICE_DEFAULTS } from '@/lib/service-defaults';
import { EnvFields } from '../env-fields';
import { Evidence } from '../notes';
import { isProbe, type Probe, type ServiceDraft } from './draft';

const TARGETS: Record<Probe, { noun: string; placeholder: string }> = {
  url: { noun: 'URL', placeholder: '/health' },
  command: { noun: 'command', placeholder: 'pg_isready -p $PORT' },
  port: { noun: 'port’s name', placeholder: 'db' },
};
const BY_PROBE = { url: 'A URL answers', command: 'A command succeeds', port: 'A named port opens' };
const READY_BY = { usual: 'Its port opens', ...BY_PROBE, exit: 'It exits with 0, as a job' };
const HEALTH_BY = { none: 'None', usual: 'As for getting ready', ...BY_PROBE };
const ON_FAILURE = { notify: 'Notify me', restart: 'Restart it' };

const PAIR = 'grid grid-cols-1 gap-4 sm:grid-cols-2';

interface OneOfProps<Value extends string> {
  label: string;
  value: Value;
  options: Record<Value, string>;
  onChange: (value: Value) => void;
}

function OneOf<Value extends string>({ label, value, options, onChange }: OneOfProps<Value>): ReactNode {
  return (
    <Labelled label={label}>
      {({ id }) => (
        <Select id={id} label={label} value={value} onChange={(chosen) => onChange(chosen as Value)}>
          {Object.entries<string>(options).map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

type TextKey = {
  [Key in keyof ServiceDraft]: string extends ServiceDraft[Key] ? Key : never;
}[keyof ServiceDraft];

interface TextProps {
  value: string;
  onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => void;
}

interface ServiceFieldsProps {
  draft: ServiceDraft;
  /** The one with its name, if any. */
  guess?: Guess;
  set: (changes: Partial<ServiceDraft>) => void;
  remove: () => void;
}

export function ServiceFields({ draft, guess, set, remove }: ServiceFieldsProps): ReactNode {
  const { ready, health } = SERVICE_DEFAULTS;
  const text = (key: TextKey): TextProps => ({
    value: draft[key],
    onChange: (event) => set({ [key]: event.target.value }),
  });
  const number = (key: TextKey, label: string, usual: number): ReactNode => (
    <Field label={label} inputMode="decimal" placeholder={String(usual)} {...text(key)} />
  );
  const target = (key: TextKey, check: string, kind: string): ReactNode =>
    isProbe(kind) && (
      <CodeField
        label={`${check} ${TARGETS[kind].noun}`}
        placeholder={TARGETS[kind].placeholder}
        {...text(key)}
      />
    );

  return (
    <div
      role="group"
      aria-label={`Service ${draft.name}`}
      className="card relative grid grid-cols-1 gap-4 p-4"
    >
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-[10rem_minmax(0,1fr)]">
        <Field label="Name" placeholder="web" {...text('name')} />
        <CodeField
          label="Command"
          help="Runs in sh. Have it listen on $PORT."
          placeholder="npm run dev"
          {...text('command')}
        />
      </div>
      <IconButton
        icon={Trash2}
        label={`Remove ${draft.name || 'this service'}`}
        onClick={remove}
        className="absolute top-0 right-0 md:top-1.5 md:right-2"
      />
      {guess?.definition.command === draft.command && <Evidence guess={guess} />}
      <div className="-mx-1.5 -my-1 flex flex-wrap gap-x-4">
        <Switch label="Starts with Run" checked={draft.auto} onChange={(auto) => set({ auto })} />
        <Switch label="Has a port" checked={draft.port} onChange={(port) => set({ port })} />
      </div>
      <Fold title="Folder, order and environment">
        <div className={PAIR}>
          <Field label="Folder" help="Relative to the workspace." placeholder="." {...text('cwd')} />
          <Field label="Starts after" help="Names of other services, with commas." {...text('dependsOn')} />
        </div>
        <EnvFields pairs={draft.env} onChange={(env) => set({ env })} />
        <div className="-mx-1.5">
          <Switch
            label="Keep the browser’s Host"
            checked={draft.keepHost}
            onChange={(keepHost) => set({ keepHost })}
          />
          <p className="px-1.5 text-xs text-muted">
            Otherwise the preview tells the app that it is on localhost.
          </p>
        </div>
      </Fold>
      <Fold title="Readiness, health and restarts">
        <div className={PAIR}>
          <OneOf
            label="Ready when"
            value={draft.readyBy}
            options={draft.port ? READY_BY : { ...READY_BY, usual: 'It has started' }}
            onChange={(readyBy) => set(readyBy === 'exit' ? { readyBy, port: false } : { readyBy })}
          />
          {number('readyTimeout', 'Seconds to get ready', ready.timeoutSeconds)}
        </div>
        {target('readyTarget', 'Readiness', draft.readyBy)}
        <div className={PAIR}>
          <OneOf
            label="Health check"
            value={draft.healthBy}
            options={HEALTH_BY}
            onChange={(healthBy) => set({ healthBy })}
          />
          {draft.healthBy !== 'none' && (
            <OneOf
              label="When it is unhealthy"
              value={draft.onFailure}
              options={ON_FAILURE}
              onChange={(onFailure) => set({ onFailure })}
            />
          )}
        </div>
        {target('healthTarget', 'Health', draft.healthBy)}
        {draft.healthBy !== 'none' && (
          <div className="grid grid-cols-1 gap-4 sm:grid-cols-3">
            {number('healthInterval', 'Seconds between checks', health.intervalSeconds)}
            {number('healthTimeout', 'Seconds for each check', health.timeoutSeconds)}
            {number('healthFailures', 'Failures in a row', health.failures)}
          </div>
        )}
        <div className={PAIR}>
          {number('maxRestarts', 'Restarts in a row, at most', SERVICE_DEFAULTS.maxRestarts)}
          <CodeField label="Stop command" help="Runs before its processes are ended." {...text('stop')} />
        </div>
      </Fold>
    </div>
  );
}
