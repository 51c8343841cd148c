// Imports a plan from a path, a text or a chosen file. A dry run follows the typing.
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import { FileUp } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useRef, useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { Button } from '@/app/ui/button';
import { closeDialog } from '@/app/ui/dialog';
import { Choice, Field, Input, Switch } from '@/app/ui/fields';
import { ErrorNote } from '@/app/ui/states';
import type { Plan } from '@/lib/contracts/plans';
import { LIMITS } from '@/lib/limits';
import { TextArea } from '../../review/text-area';
import { useKeptText } from '../../tasks/kept';
import { MoreOptions } from '../../tasks/make/more-options';
import { optionsOf, useWish } from '../../tasks/make/wish';
import { WishFields } from '../../tasks/make/wish-fields';
import { useSettled } from '../../tasks/use-settled';
import { Preview, Refusal } from './preview';
import { readPlanFile } from './read-file';

const PAUSE_MS = 300;
const SOURCES = [
  { value: 'text', label: 'Text' },
  { value: 'path', label: 'In the project' },
] as const;
const EXAMPLE =
  'One task a line, or:\n\n## Feature 1: Search\n## Feature 2: Filters\nDependencies: Feature 1';

export interface ImportProps {
  projectId: string;
  /** The plan to update, with its export if it came from no file. */
  plan?: Plan & { text?: string };
  draft?: { id: string; turn: number; text: string };
}

function selectLine(box: HTMLTextAreaElement | null, line: number): void {
  if (!box) return;
  const lines = box.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  // A browser scrolls to the caret when the box gets the focus, and not to a selection.
  box.setSelectionRange(start, start);
  box.focus();
  box.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
}

export function ImportForm({ projectId, plan, draft }: ImportProps): ReactNode {
  const router = useRouter();
  const props = { projectId, ...useWish(projectId) };
  const [source, setSource] = useState<'text' | 'path'>(plan?.path ? 'path' : 'text');
  const key = draft ? `draft ${draft.id} ${draft.turn}` : `plan ${plan?.id ?? ''}`;
  const [text, setText] = useKeptText(key, draft?.text ?? plan?.text);
  const [path, setPath] = useState(plan?.path ?? 'features.md');
  const [name, setName] = useState(plan?.name ?? '');
  const [stepwise, setStepwise] = useState(plan?.stepwise);
  const box = useRef<HTMLTextAreaElement>(null);
  const picker = useRef<HTMLInputElement>(null);

  const given = source === 'text' ? text : path.trim();
  const now = JSON.stringify({ id: projectId, [source]: given, name: name.trim() || undefined });
  const settled = useSettled(now, PAUSE_MS);
  const inputOf = (json: string): { id: string } => JSON.parse(json) as { id: string };
  const dryRun = useQuery({
    queryKey: ['plans.import', settled],
    queryFn: ({ signal }) => api.call('plans.import', { ...inputOf(settled), dryRun: true }, { signal }),
    enabled: given.trim() !== '' && settled === now,
    placeholderData: keepPreviousData,
    staleTime: 0,
    gcTime: 0,
  });
  const reading = useMutation({ mutationFn: async (file: File) => setText(await readPlanFile(file)) });
  const importing = useMutation({
    mutationFn: async (start: boolean) => {
      const input = { ...optionsOf(props.wish), ...inputOf(now), start, stepwise, draftId: draft?.id };
      const { planId } = await change('plans.import', input);
      closeDialog();
      setText(undefined);
      router.push(`/plans/${planId}`);
    },
  });
  const isBlank = given.trim() === '';
  // The buttons wait for the preview, so that what is imported has been shown.
  const isReady =
    !isBlank && settled === now && dryRun.isSuccess && !dryRun.isPlaceholderData && !importing.isPending;

  return (
    <div className="grid grid-cols-1 gap-4">
      <div className="grid grid-cols-1 gap-2">
        {!draft && (
          <div className="flex flex-wrap items-center justify-between gap-2 max-sm:*:grow">
            <Choice label="Source" value={source} options={SOURCES} onChange={setSource} />
            {source === 'text' && (
              <Button icon={FileUp} busy={reading.isPending} onClick={() => picker.current?.click()}>
                Choose a file
              </Button>
            )}
          </div>
        )}
        <input
          ref={picker}
          type="file"
          hidden
          onChange={({ target }) => {
            if (target.files?.[0]) reading.mutate(target.files[0]);
            target.value = '';
          }}
        />
        {source === 'text' ? (
          <TextArea
            ref={box}
            label="The plan’s text"
            placeholder={EXAMPLE}
            autoFocus
            spellCheck={false}
            value={text}
            onChange={({ target }) => {
              setText(target.value);
              reading.reset();
            }}
            className="min-h-32 py-2 font-mono text-xs leading-5"
          />
        ) : (
          <Input
            aria-label="Path"
            value={path}
            onChange={({ target }) => setPath(target.value)}
            className="font-mono"
          />
        )}
        {reading.error && <ErrorNote error={reading.error} />}
        {!isBlank && dryRun.error && (
          <Refusal
            error={dryRun.error}
            goTo={source === 'text' ? (line) => selectLine(box.current, line) : undefined}
          />
        )}
        {!isBlank && !dryRun.error && dryRun.data && <Preview result={dryRun.data} />}
      </div>
      {plan && <p className="-mb-2 text-xs text-muted">For the tasks that are new:</p>}
      <WishFields {...props} />
      <MoreOptions {...props} notes={[stepwise === true && 'halts after each round']}>
        {!plan && (
          <Field
            label="Name"
            help="A plan with the same name is updated."
            placeholder={dryRun.data?.name}
            maxLength={LIMITS.nameChars}
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
        )}
        <div className="-ml-1.5">
          <Switch label="Halt after each round" checked={stepwise ?? false} onChange={setStepwise} />
        </div>
      </MoreOptions>
      {importing.error && <ErrorNote error={importing.error} />}
      <div className="flex justify-end gap-2 max-sm:*:last:grow">
        {[false, true].map((start) => (
          <Button
            key={String(start)}
            variant={start ? 'primary' : 'secondary'}
            disabled={!isReady}
            busy={importing.isPending && importing.variables === start}
            onClick={() => importing.mutate(start)}
          >
            {start ? 'Import and start' : 'Import'}
          </Button>
        ))}
      </div>
    </div>
  );
}
