// From no key to a first answer, in three steps.
import { Check, CircleCheck } from 'lucide-react';
import { usePathname } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { type Draft, labelOf } from './draft';
import { FirstChat } from './first-chat';
import { Picker } from './picker';
import { ProviderForm, type Saved } from './provider-form';

function Steps({ names, at }: { names: string[]; at: number }): ReactNode {
  return (
    <ol aria-label="Steps" className="flex flex-wrap gap-x-4 gap-y-1">
      {names.map((name, step) => (
        <li
          key={step}
          aria-current={step === at && 'step'}
          className={classes('flex items-center gap-1.5', step === at ? 'font-medium' : 'text-muted')}
        >
          <span
            className={classes(
              'grid size-5 place-items-center rounded-full text-xs',
              step === at ? 'bg-accent text-white' : 'border border-line-strong',
            )}
          >
            {step < at ? <Check className="size-3" /> : step + 1}
          </span>
          {name}
        </li>
      ))}
    </ol>
  );
}

export function Guide(): ReactNode {
  const [draft, setDraft] = useState<Draft>();
  const [saved, setSaved] = useState<Saved>();
  const isInChat = usePathname().startsWith('/sessions/');
  const names = [
    draft?.name ? labelOf(draft.name) : 'Provider',
    draft?.isEndpoint ? 'Address' : 'Key',
    'First chat',
  ];
  return (
    <div className={classes('grid grid-cols-1 gap-4', draft && 'max-w-2xl')}>
      <Steps names={names} at={saved ? 2 : draft ? 1 : 0} />
      {!draft && <Picker onPick={setDraft} />}
      {draft && !saved && (
        <ProviderForm
          start={draft}
          testsFirst
          back={['Back', () => setDraft(undefined)]}
          onSaved={setSaved}
        />
      )}
      {saved && (
        <p role="status" className="flex gap-2 wrap-anywhere">
          <CircleCheck className="mt-0.5 text-good" />
          {labelOf(saved.name)} is saved{saved.model && `, and ${saved.model} answers`}.
          {isInChat && ' This chat has it from your next message, or a retry.'}
        </p>
      )}
      {saved && !isInChat && <FirstChat model={saved.model} />}
    </div>
  );
}
