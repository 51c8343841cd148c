// The form of a provider, which can be tested before it is saved.
import { useMutation } from '@tanstack/react-query';
import { PlugZap } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { ErrorNote, Note } from '@/app/ui/states';
import type { OutputOf } from '@/lib/contracts';
import type { Finding } from '@/lib/contracts/providers';
import { type Draft, labelOf, modelDraft, settingsOf } from './draft';
import { ModelFields } from './model-fields';
import { FindingNote, Outcome } from './outcome';
import { ProviderFields } from './provider-fields';

type Step = 'read' | 'test' | 'save' | 'testAndSave';
type Found = { finding?: Finding; result?: OutputOf<'providers.test'> };

export interface Saved {
  name: string;
  /** The model that answered, if it was tested. */
  model?: string;
}

interface ProviderFormProps {
  start: Draft;
  isEdit?: boolean;
  /** Saves only once the test passes, unless told to save anyway. */
  testsFirst?: boolean;
  back: [label: string, go: () => void];
  onSaved: (saved: Saved) => void;
}

export function ProviderForm({ start, isEdit, testsFirst, back, onSaved }: ProviderFormProps): ReactNode {
  const [draft, setDraft] = useState(start);
  const saved = useRead('providers.list', {}).data?.items.find(
    ({ name }) => name.toLowerCase() === draft.name.trim().toLowerCase(),
  );
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function perform(step: Step): Promise<Found> {
    const { signal } = (running.current = new AbortController());
    let ready = draft;
    if (step === 'read' || (draft.isEndpoint && draft.models.length === 0)) {
      const { models, problem } = await api.call('providers.discover', settingsOf({ ...draft, models: [] }), {
        signal,
      });
      if (problem) return { finding: problem };
      const fresh = models.filter(({ id }) => !draft.models.some((model) => model.id === id));
      ready = { ...draft, models: [...draft.models, ...fresh.map(modelDraft)] };
      setDraft(ready);
      if (step === 'read') return {};
    }
    const settings = settingsOf(ready);
    const result = step === 'save' ? undefined : await api.call('providers.test', settings, { signal });
    if (step === 'test' || result?.problem) return { result };
    onSaved({ name: (await change('providers.save', settings)).name, model: result?.model });
    return {};
  }

  const work = useMutation({ mutationFn: perform });
  const buttons = useRef<HTMLDivElement>(null);
  // On a phone, what was found pushes the buttons off the screen.
  useEffect(() => {
    if (work.data ?? work.error) buttons.current?.scrollIntoView({ block: 'nearest' });
  }, [work.data, work.error]);
  const isBusy = (step: Step): boolean => work.isPending && work.variables === step;
  const main = testsFirst ? 'testAndSave' : 'save';

  /** What was found is about the earlier settings. */
  function set(changes: Partial<Draft>): void {
    running.current?.abort();
    work.reset();
    setDraft((earlier) => ({ ...earlier, ...changes }));
  }
  const fix = (baseUrl: string): void => set({ baseUrl });

  return (
    <form
      method="post"
      className="grid grid-cols-1 gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        if (!work.isPending) work.mutate(main);
      }}
    >
      <ProviderFields
        draft={draft}
        saved={saved}
        set={set}
        asksName={!isEdit && (start.isEndpoint || !start.name)}
      />
      {draft.isEndpoint && (
        <ModelFields
          models={draft.models}
          onChange={(models) => set({ models })}
          read={() => work.mutate('read')}
          reading={isBusy('read')}
        />
      )}
      {saved && !isEdit && !work.isPending && (
        <Note>{labelOf(saved.name)} is set up already. Saving replaces it.</Note>
      )}
      {work.error && <ErrorNote error={work.error} />}
      {work.data?.finding && <FindingNote finding={work.data.finding} fix={fix} />}
      {work.data?.result && <Outcome result={work.data.result} fix={fix} />}
      <div ref={buttons} className="flex scroll-mb-4 flex-wrap justify-end gap-2">
        <Button variant="ghost" onClick={back[1]} className="mr-auto">
          {back[0]}
        </Button>
        {testsFirst ? (
          work.data?.result && <Button onClick={() => work.mutate('save')}>Save anyway</Button>
        ) : (
          <Button
            icon={PlugZap}
            busy={isBusy('test')}
            disabled={work.isPending}
            onClick={() => work.mutate('test')}
          >
            Test
          </Button>
        )}
        <Button
          type="submit"
          variant="primary"
          busy={isBusy(main) || isBusy('save')}
          disabled={work.isPending}
        >
          {testsFirst ? 'Test and save' : 'Save'}
        </Button>
      </div>
    </form>
  );
}
