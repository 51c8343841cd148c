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
    <ol aria-label="Steps" className="flex gap-4 @3xl:w-44 @3xl:shrink-0 @3xl:flex-col @3xl:gap-3">
      {names.map((name, step) => (
        <li
          key={step}
          aria-current={step === at && 'step'}
          className={classes('flex items-center gap-1.5', step === at ? 'font-medium' : 'text-muted')}
        >
          <span
            className={classes(
              'grid size-5 shrink-0 place-items-center rounded-full text-xs',
              step === at ? 'bg-accent text-white' : 'border border-line-strong',
            )}
          >
            {step < at ? <Check className="size-3" /> : step + 1}
          </span>
          <span className={classes('wrap-anywhere', step !== at && '@max-xs:sr-only')}>{name}</span>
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
    <div className="flex flex-col gap-4 @3xl:flex-row">
      <Steps names={names} at={saved ? 2 : draft ? 1 : 0} />
      <div className="grid max-w-2xl flex-1 grid-cols-1 gap-4">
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
    </div>
  );
}
