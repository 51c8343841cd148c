// Makes a key or rotates one, and shows its new secret.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { DialogFooter } from '@/app/ui/ask';
import { Dialog } from '@/app/ui/dialog';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { Form } from '@/app/ui/form';
import { showOnce } from '@/app/ui/shown-once';
import { KEY_PRESET_NAMES, KEY_PRESETS, type KeyPreset, PROJECT_PERMISSIONS } from '@/lib/api-keys';
import type { ApiKey, IssuedKey } from '@/lib/contracts/keys';
import { LIMITS } from '@/lib/limits';
import { type Permission, PERMISSIONS } from '@/lib/permissions';
import { ProjectSelect } from '../../tasks/project-select';

export const PRESET_TITLES: Record<KeyPreset, string> = {
  read: 'Read only',
  tasks: 'Queue tasks',
  work: 'Run sessions and tasks',
  metrics: 'Read metrics',
};

const LIVES = [
  [7, 'In 7 days'],
  [30, 'In 30 days'],
  [90, 'In 90 days'],
  [365, 'In a year'],
  [0, 'Never'],
] as const;
const OVERLAPS = [
  [0, 'Now'],
  [3600, 'In an hour'],
  [86_400, 'In a day'],
  [604_800, 'In 7 days'],
] as const;

export function presetOf(permissions: readonly Permission[]): KeyPreset | undefined {
  return KEY_PRESET_NAMES.find(
    (name) => KEY_PRESETS[name].toSorted().join() === permissions.toSorted().join(),
  );
}

function showKey({ name, key }: IssuedKey): void {
  showOnce({
    title: `Your key “${name}”`,
    value: key,
    noun: 'key',
    advice: (
      <>
        Send it as a bearer token, or give it to{' '}
        <code className="text-xs whitespace-nowrap">drover login --key</code>.
      </>
    ),
  });
}

interface AmountProps {
  label: string;
  options: readonly (readonly [number, string])[];
  value: number;
  onChange: (value: number) => void;
}

function Amount({ label, options, value, onChange }: AmountProps): ReactNode {
  return (
    <Labelled label={label}>
      {({ id }) => (
        <Select id={id} label={label} value={value} onChange={(chosen) => onChange(Number(chosen))}>
          {options.map(([amount, text]) => (
            <option key={amount} value={amount}>
              {text}
            </option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

export function KeyDialog(): ReactNode {
  const can = useCan();
  const [projectId, setProjectId] = useState('');
  const [days, setDays] = useState(90);
  const [wanted, setWanted] = useState(KEY_PRESETS.read);
  const offered = (projectId ? PROJECT_PERMISSIONS : PERMISSIONS).filter((one) => can(one)).sort();
  const permissions = offered.filter((permission) => wanted.includes(permission));
  const presets = KEY_PRESET_NAMES.filter((name) => KEY_PRESETS[name].every((one) => offered.includes(one)));
  const preset = presetOf(permissions);

  const save = (field: (name: string) => string): Promise<void> =>
    change('keys.create', { name: field('name'), permissions, projectId: projectId || undefined, days }).then(
      showKey,
    );

  return (
    <Dialog title="Make an API key" wide>
      <Form
        onSubmit={save}
        footer={(busy) => (
          <DialogFooter action="Make the key" busy={busy} disabled={permissions.length === 0} />
        )}
      >
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          <Field
            name="name"
            label="Name"
            placeholder="What will use it"
            required
            maxLength={LIMITS.nameChars}
          />
          <Amount label="Expires" options={LIVES} value={days} onChange={setDays} />
          <Labelled label="Project">
            {({ id }) => <ProjectSelect any id={id} value={projectId} onChange={setProjectId} />}
          </Labelled>
          <Labelled label="It can">
            {({ id }) => (
              <Select
                id={id}
                label="It can"
                value={preset ?? ''}
                onChange={(name) => setWanted(KEY_PRESETS[name as KeyPreset])}
              >
                {presets.map((name) => (
                  <option key={name} value={name}>
                    {PRESET_TITLES[name]}
                  </option>
                ))}
                {!preset && <option value="">Do what is ticked</option>}
              </Select>
            )}
          </Labelled>
        </div>
        <Fold title={`Choose its permissions (${permissions.length} of ${offered.length})`}>
          <div
            role="group"
            aria-label="Permissions"
            className="grid grid-cols-2 gap-x-2 rounded-lg border bg-sunken px-2.5 py-1 sm:grid-cols-3"
          >
            {offered.map((permission) => (
              <label key={permission} className="flex h-control items-center gap-2 text-xs">
                <input
                  type="checkbox"
                  className="size-4 shrink-0 accent-accent"
                  checked={permissions.includes(permission)}
                  onChange={({ target }) =>
                    setWanted(
                      target.checked
                        ? [...permissions, permission]
                        : permissions.filter((one) => one !== permission),
                    )
                  }
                />
                {permission}
              </label>
            ))}
          </div>
        </Fold>
        {permissions.some((permission) => /:(write|admin)$/.test(permission)) && (
          <p className="text-xs text-muted">
            A key that can write can have programs run on the server. Guard it as you would a shell.
          </p>
        )}
      </Form>
    </Dialog>
  );
}

export function RotateDialog({ apiKey: { id, name, status } }: { apiKey: ApiKey }): ReactNode {
  const [overlapSeconds, setOverlap] = useState(0);
  return (
    <Dialog title={`Rotate “${name}”?`}>
      <Form
        onSubmit={() => change('keys.rotate', { id, overlapSeconds }).then(showKey)}
        footer={(busy) => <DialogFooter action="Rotate" busy={busy} />}
      >
        <p className="text-muted">It gets a new secret with the same rights, and its time starts again.</p>
        {status !== 'expired' && (
          <Amount
            label="The old secret stops working"
            options={OVERLAPS}
            value={overlapSeconds}
            onChange={setOverlap}
          />
        )}
      </Form>
    </Dialog>
  );
}
