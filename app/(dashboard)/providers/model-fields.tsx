// The models of an endpoint: read from it or typed, each with optional details.
import { ChevronRight, Download, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Field, Input, Switch } from '@/app/ui/fields';
import { type ModelDraft, type NumberField, NUMBERS } from './draft';

interface RowProps {
  model: ModelDraft;
  /** With nothing, it is removed. */
  onChange: (model?: ModelDraft) => void;
}

function Details({ model, onChange }: RowProps): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-3 px-3 pt-1 pb-3">
      {(Object.keys(NUMBERS) as NumberField[]).map((field) => (
        <Field
          key={field}
          label={NUMBERS[field]}
          inputMode="decimal"
          placeholder={NUMBERS[field].endsWith('price') ? '$ per million' : 'Tokens'}
          value={model.typed[field] ?? ''}
          onChange={({ target }) => onChange({ ...model, typed: { ...model.typed, [field]: target.value } })}
        />
      ))}
      <Switch
        label="Reasoning"
        checked={!!model.reasoning}
        onChange={(reasoning) => onChange({ ...model, reasoning })}
      />
      <Switch label="Images" checked={!!model.images} onChange={(images) => onChange({ ...model, images })} />
      <p className="col-span-full text-xs text-muted">
        All are optional. Without prices its cost is unknown; for a free model, give 0.
      </p>
    </div>
  );
}

function Row({ model, onChange }: RowProps): ReactNode {
  const [open, setOpen] = useState(false);
  const { input, output } = model.typed;
  return (
    <li>
      <div className="flex items-center">
        <button
          type="button"
          aria-expanded={open}
          onClick={() => setOpen(!open)}
          className="flex h-control min-w-0 flex-1 items-center gap-1.5 rounded-md px-2 text-left"
        >
          <ChevronRight
            className={classes('size-3.5 text-muted transition-transform', open && 'rotate-90')}
          />
          <span className="flex-1 truncate font-mono text-xs">{model.id}</span>
          <span className="text-xs text-muted">
            {input && output ? `${input} in, ${output} out` : 'No prices'}
          </span>
        </button>
        <IconButton icon={X} label={`Remove ${model.id}`} onClick={() => onChange()} />
      </div>
      {open && <Details model={model} onChange={onChange} />}
    </li>
  );
}

interface ModelFieldsProps {
  models: ModelDraft[];
  onChange: (models: ModelDraft[]) => void;
  read: () => void;
  reading: boolean;
}

export function ModelFields({ models, onChange, read, reading }: ModelFieldsProps): ReactNode {
  const [typed, setTyped] = useState('');

  function add(): void {
    const ids = new Set(typed.split(',').map((id) => id.trim()));
    const fresh = [...ids].filter((id) => id && !models.some((model) => model.id === id));
    if (fresh.length > 0) onChange([...models, ...fresh.map((id) => ({ id, typed: {} }))]);
    setTyped('');
  }

  return (
    <div role="group" aria-label="Models" className="grid grid-cols-1 gap-1.5">
      <p className="font-medium">Models</p>
      <div className="flex flex-wrap gap-2">
        <Input
          aria-label="Add a model by its id"
          placeholder="Type an id, then Enter"
          className="flex-1 basis-40"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
          onBlur={add}
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || !typed) return;
            event.preventDefault();
            add();
          }}
        />
        <Button icon={Download} busy={reading} onClick={read} className="max-sm:grow">
          Read from the endpoint
        </Button>
      </div>
      {models.length === 0 && (
        <p className="text-xs text-muted">Give none, and Drover takes all that the endpoint has.</p>
      )}
      {models.length > 0 && (
        <ul className="max-h-96 divide-y overflow-y-auto rounded-lg border">
          {models.map((model, at) => (
            <Row
              key={model.id}
              model={model}
              onChange={(next) => onChange(next ? models.with(at, next) : models.toSpliced(at, 1))}
            />
          ))}
        </ul>
      )}
    </div>
  );
}
