// Starts a model: a preset that fits the free GPUs, or any other with its own arguments.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { Form } from '@/app/ui/form';
import { Loaded } from '@/app/ui/states';
import { LIMITS } from '@/lib/limits';
import { useTexts } from './use-texts';
import { placeInWords } from './words';

const OTHER = '';

interface OptionProps {
  title: string;
  text: string;
  fits?: boolean;
  checked: boolean;
  choose: () => void;
}

function Option({ title, text, fits = true, checked, choose }: OptionProps): ReactNode {
  return (
    <label className="relative flex gap-3 px-3 py-2 hover:bg-hover has-checked:bg-hover has-focus-visible:outline-2 has-focus-visible:-outline-offset-2 has-focus-visible:outline-accent">
      <input
        type="radio"
        name="preset"
        checked={checked}
        onChange={choose}
        className="peer absolute inset-0 size-full opacity-0"
      />
      <span className="mt-0.5 size-4 shrink-0 rounded-full border border-line-strong peer-checked:border-5 peer-checked:border-accent" />
      <span className="grid min-w-0 grid-cols-1">
        <span className={fits ? 'font-medium' : 'text-muted'}>{title}</span>
        <span className="text-xs text-muted">{text}</span>
      </span>
    </label>
  );
}

export function StartDialog({ podId: id }: { podId: string }): ReactNode {
  const presets = useRead('pods.presets', { id }, { staleTime: 0 });
  const [picked, setPicked] = useState<string>();
  const [more, bind] = useTexts({ name: '', gpus: '', sizeGb: '', args: '' });
  const chosen = picked ?? presets.data?.items.find(({ problem }) => !problem)?.name ?? OTHER;
  const isOther = chosen === OTHER && !presets.isPending;

  async function start(field: (name: string) => string): Promise<void> {
    const number = (text: string): number | undefined => (text ? Number(text) : undefined);
    // Or the choice would move on, once this one has taken its GPUs.
    setPicked(chosen);
    await change('pods.start', {
      id,
      model: chosen || field('model'),
      name: more.name.trim() || undefined,
      args: more.args,
      gpus: number(more.gpus),
      sizeGb: isOther ? number(more.sizeGb) : undefined,
    });
    closeDialog();
  }

  const set = [more.name && 'a name', more.gpus && 'GPUs', more.args && 'arguments'].filter(Boolean);
  const title = set.length > 0 ? `More options: ${set.join(', ')}` : 'More options';
  const options = (
    <>
      <div className="grid auto-cols-fr grid-flow-col gap-4">
        <Field
          {...bind('name')}
          label="Name"
          placeholder={chosen || 'Optional'}
          maxLength={LIMITS.podNameChars}
        />
        <Field
          {...bind('gpus')}
          label="GPUs"
          type="number"
          min={1}
          max={LIMITS.podGpus}
          placeholder="Fewest"
        />
        {isOther && (
          <Field
            {...bind('sizeGb')}
            label="Size in GB"
            type="number"
            min={0}
            step="any"
            placeholder="Guess"
          />
        )}
      </div>
      <CodeField
        {...bind('args')}
        label="Arguments for vLLM"
        placeholder={
          isOther
            ? '--enable-auto-tool-choice --tool-call-parser hermes'
            : 'Optional, such as --max-model-len 32768'
        }
        help={isOther ? 'Agents need tool calls: vLLM’s docs name the parser for each model.' : undefined}
      />
    </>
  );

  return (
    <Dialog title={`Start a model on ${id}`} wide>
      <Form
        onSubmit={start}
        footer={(busy) => <DialogFooter action="Start" busy={busy} disabled={presets.isPending} />}
      >
        <Loaded query={presets}>
          {({ items }) => (
            <div role="radiogroup" aria-label="Preset" className="divide-y overflow-hidden rounded-lg border">
              {items.map(({ name, problem, ...place }) => (
                <Option
                  key={name}
                  title={name}
                  text={problem ? `Does not fit. ${problem}` : placeInWords(place)}
                  fits={!problem}
                  checked={chosen === name}
                  choose={() => setPicked(name)}
                />
              ))}
              <Option
                title="Another model"
                text="Any that vLLM can serve"
                checked={chosen === OTHER}
                choose={() => setPicked(OTHER)}
              />
            </div>
          )}
        </Loaded>
        {isOther && (
          <Field name="model" label="Model" placeholder="Qwen/Qwen3-8B, or a folder of the pod" required />
        )}
        {isOther ? options : <Fold title={title}>{options}</Fold>}
      </Form>
    </Dialog>
  );
}
