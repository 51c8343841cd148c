// An action that an extension adds, and the form that runs it.
import { CircleCheck, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Mark } from '@/app/ui/mark';
import type { AddedAction } from '@/lib/contracts/extensions';
import { fieldValue, type InputField, inputFields } from '@/lib/input-fields';

function Control({ field }: { field: InputField }): ReactNode {
  const { name, kind, required, help } = field;
  const label = required ? name : `${name} (optional)`;
  const choices = kind === 'boolean' ? ['true', 'false'] : field.choices;
  const common = { name, label, help: help || undefined, required };
  if (kind === 'number') return <Field {...common} type="number" step="any" />;
  if (!choices) return <CodeField {...common} placeholder={kind === 'json' ? 'JSON' : undefined} />;
  return (
    <Labelled label={label} help={common.help}>
      {(link) => (
        <Select {...link} name={name} label={label} required={required} onChange={() => undefined}>
          <option value="">{required ? 'Choose' : 'Not given'}</option>
          {choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

function Result({ result }: { result: unknown }): ReactNode {
  return (
    <div role="status" className="grid grid-cols-1 gap-1.5">
      <Mark icon={CircleCheck} tone="good" text="It has run." />
      {result !== null && (
        <pre
          tabIndex={0}
          className="max-h-64 overflow-y-auto rounded-md border bg-sunken px-2.5 py-1.5 text-xs leading-5 wrap-anywhere whitespace-pre-wrap"
        >
          {typeof result === 'string' ? result : JSON.stringify(result, null, 2)}
        </pre>
      )}
    </div>
  );
}

function RunDialog({ added: { name, action, summary, input: schema } }: { added: AddedAction }): ReactNode {
  const [answer, setAnswer] = useState<{ result: unknown }>();
  const fields = inputFields(schema);

  async function run(typed: (name: string) => string): Promise<void> {
    setAnswer(undefined);
    const given = fields.filter((field) => typed(field.name) !== '');
    const input = Object.fromEntries(
      given.map((field) => [field.name, fieldValue(field, typed(field.name))]),
    );
    setAnswer(await change('extensions.run', { name, action, input }));
  }

  const footer = (busy: boolean): ReactNode =>
    answer ? (
      <div className="flex justify-end gap-2 max-sm:*:last:grow">
        <Button type="submit">Run again</Button>
        <Button variant="primary" onClick={closeDialog}>
          Done
        </Button>
      </div>
    ) : (
      <DialogFooter action="Run" busy={busy} />
    );
  return (
    <Dialog title={`${name}: ${action}`}>
      <Form onSubmit={run} footer={footer}>
        <p className="wrap-anywhere text-muted">{summary}</p>
        {fields.map((field) => (
          <Control key={field.name} field={field} />
        ))}
        {answer && <Result result={answer.result} />}
      </Form>
    </Dialog>
  );
}

export function ActionRow({
  added,
  showsExtension,
}: {
  added: AddedAction;
  showsExtension?: boolean;
}): ReactNode {
  const title = showsExtension ? `${added.name}: ${added.action}` : added.action;
  return (
    <li className="flex items-center gap-3 px-4 py-2">
      <div className="min-w-0 flex-1 wrap-anywhere">
        <code className="text-xs font-medium">{title}</code>
        <p className="text-xs text-muted">{added.summary}</p>
      </div>
      <Button icon={Play} aria-label={`Run ${title}`} onClick={() => openDialog(<RunDialog added={added} />)}>
        Run
      </Button>
    </li>
  );
}
