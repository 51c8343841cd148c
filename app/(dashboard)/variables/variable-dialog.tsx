// Adds a variable, or changes one.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { Variable } from '@/lib/contracts/variables';
import type { Scoped } from './scope';

const KINDS = [
  {
    value: 'guess',
    label: 'Automatic',
    secret: undefined,
    help: 'It becomes a secret if it looks like one.',
  },
  {
    value: 'secret',
    label: 'Secret',
    secret: true,
    help: 'Drover never shows it again. A program that gets it may still print it.',
  },
  { value: 'plain', label: 'Not secret', secret: false, help: 'Everyone who can see this list can read it.' },
] as const;
type Kind = (typeof KINDS)[number]['value'];

const REFERENCES =
  'It may hold {api.port}, {api.url} or {api.path} of a service, and {DB_NAME}, a database name of the workspace’s own.';

export function VariableDialog({ scoped, variable }: { scoped: Scoped; variable?: Variable }): ReactNode {
  const [typedName, setName] = useState(variable?.name ?? '');
  const [value, setValue] = useState(variable?.value ?? '');
  const [kind, setKind] = useState<Kind>(variable ? (variable.secret ? 'secret' : 'plain') : 'guess');
  const { secret, help } = KINDS.find((each) => each.value === kind) ?? KINDS[0];
  const name = typedName.trim();
  const taken = useRead('variables.list', scoped).data?.items.some((each) => each.name === name) && !variable;

  return (
    <Dialog title={variable ? `Edit ${name}` : 'Add a variable'}>
      <Form
        onSubmit={() => change('variables.set', { ...scoped, name, value, secret }).then(closeDialog)}
        footer={(busy) => <DialogFooter action={taken ? 'Replace' : 'Save'} busy={busy} />}
      >
        {!variable && (
          <Field
            label="Name"
            required
            // It becomes part of an address, where dots alone would lead somewhere else.
            pattern="\s*[A-Za-z_]\w*\s*"
            title="Letters, digits and _, not starting with a digit"
            placeholder="DATABASE_URL"
            help={taken ? 'There is one with this name. Its value will be replaced.' : undefined}
            value={typedName}
            onChange={(event) => setName(event.target.value)}
          />
        )}
        <CodeField
          label={variable?.secret ? 'New value' : 'Value'}
          help={REFERENCES}
          // The old one cannot be shown, and must not be replaced with nothing by a stray Save.
          required={variable?.secret}
          value={value}
          onChange={(event) => setValue(event.target.value)}
          className={secret ? '[-webkit-text-security:disc]' : undefined}
        />
        <div className="grid grid-cols-1 gap-1.5">
          <Choice
            label="Secrecy"
            value={kind}
            options={variable ? KINDS.slice(1) : KINDS}
            onChange={setKind}
          />
          <p className="text-xs text-muted">{help}</p>
        </div>
      </Form>
    </Dialog>
  );
}
