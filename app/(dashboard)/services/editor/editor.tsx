// Edits a workspace's services and named ports, and saves them into drover.toml.
import { useMutation } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { create } from 'zustand';
import { hasCode } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Field } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { ErrorNote, Loaded, Skeleton } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import { UNDO_MS } from '@/app/ui/toast';
import type { Guess } from '@/lib/contracts/service-definition';
import type { ServiceSetup } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { Evidence, Problems } from '../notes';
import { draftOf, type ServiceDraft, settingsOf, withNames } from './draft';
import { ServiceFields } from './service-fields';

interface Draft {
  /** Of the file that it began from. */
  version: string;
  services: ServiceDraft[];
  ports: string;
}

/** By workspace, so that a look at a log or a file loses nothing. */
const useDrafts = create<Record<string, Draft | undefined>>(() => ({}));

function firstDraft({ version, services, guesses, ports, guessedPorts }: ServiceSetup): Draft {
  const written = Object.entries(services).map(([name, definition]) => draftOf(name, definition));
  const found =
    written.length > 0 ? written : guesses.map(({ name, definition }) => draftOf(name, definition));
  return {
    version,
    services: found.length > 0 ? found : [draftOf('web', { command: '' })],
    ports: withNames(ports.join(', '), written.length > 0 ? [] : guessedPorts),
  };
}

function OtherGuesses({ guesses, add }: { guesses: Guess[]; add: (guess: Guess) => void }): ReactNode {
  if (guesses.length === 0) return null;
  return (
    <Section title="Also detected">
      <ul className="card divide-y">
        {guesses.map((guess) => (
          <li key={guess.name} className="flex items-start gap-3 px-4 py-3">
            <div className="grid flex-1 grid-cols-1 gap-1.5">
              <p className="flex gap-2.5">
                <span className="truncate font-medium">{guess.name}</span> <Badge>{guess.kind}</Badge>
              </p>
              <code className="text-xs wrap-anywhere">{guess.definition.command}</code>
              <Evidence guess={guess} />
            </div>
            <Button icon={Plus} aria-label={`Add ${guess.name}`} onClick={() => add(guess)}>
              Add
            </Button>
          </li>
        ))}
      </ul>
    </Section>
  );
}

interface EditorProps {
  workspace: Workspace;
  close: () => void;
}

function EditorForm({ workspace, setup, close }: EditorProps & { setup: ServiceSetup }): ReactNode {
  const { id } = workspace;
  const isOwnFile = !workspace.isMain && setup.path.startsWith(`${workspace.path}/`);
  const [untouched] = useState(() => firstDraft(setup));
  const draft = useDrafts((drafts) => drafts[id]) ?? untouched;
  const { services, ports, version } = draft;
  const set = (changes: Partial<Draft>): void => useDrafts.setState({ [id]: { ...draft, ...changes } });

  function addGuess({ name, definition }: Guess): void {
    const used = setup.guessedPorts.filter((port) => JSON.stringify(definition).includes(`{${port}.`));
    set({ services: [...services, draftOf(name, definition)], ports: withNames(ports, used) });
  }

  function leave(): void {
    useDrafts.setState({ [id]: undefined });
    close();
  }

  function cancel(): void {
    leave();
    if (draft === untouched) return;
    const keep = (): void => {
      useDrafts.setState({ [id]: draft });
      toast('Your changes are back in the editor.', { description: 'Press Edit to go on with them.' });
    };
    toast('Your changes were not saved.', {
      duration: UNDO_MS,
      action: { label: 'Keep them', onClick: keep },
    });
  }

  const save = useMutation({
    mutationFn: async (over: string | undefined) =>
      change('services.saveSetup', { id, version: over, ...settingsOf(services, ports) }),
    onSuccess({ path }) {
      toast('Saved drover.toml', { description: path });
      leave();
    },
  });

  return (
    <form
      aria-label="Edit services"
      className="grid grid-cols-1 gap-6"
      onSubmit={(event) => {
        event.preventDefault();
        if (!save.isPending) save.mutate(version);
      }}
    >
      <Section title="Edit services">
        <p className="-mt-1.5 text-muted">
          Saving writes them into <code className="text-xs wrap-anywhere">{setup.path}</code>, and keeps its
          other settings.{' '}
          {isOwnFile
            ? 'That file is this workspace’s own.'
            : 'That file applies to every workspace of the project.'}
        </p>
        <Problems problems={setup.problems} />
        {services.map((service, index) => (
          <ServiceFields
            key={service.key}
            draft={service}
            guess={setup.guesses.find(({ name }) => name === service.name)}
            set={(changes) => set({ services: services.with(index, { ...service, ...changes }) })}
            remove={() => set({ services: services.toSpliced(index, 1) })}
          />
        ))}
        <Button
          icon={Plus}
          onClick={() => set({ services: [...services, draftOf('', { command: '' })] })}
          className="w-fit"
        >
          Add a service
        </Button>
      </Section>
      <OtherGuesses
        guesses={setup.guesses.filter((guess) => !services.some(({ name }) => name === guess.name))}
        add={addGuess}
      />
      <Field
        label="Named ports"
        help="Ports that are no service, such as a debugger’s, with commas. A command gets one as {NAME.port}."
        value={ports}
        onChange={(event) => set({ ports: event.target.value })}
      />
      <div className="sticky bottom-0 grid grid-cols-1 gap-3 border-t bg-surface py-3">
        {save.error && <ErrorNote error={save.error} />}
        <div className="flex flex-wrap justify-end gap-2 max-sm:*:last:grow">
          <Button onClick={cancel}>Cancel</Button>
          {hasCode(save.error, 'conflict') && (
            <Button onClick={() => save.mutate(undefined)}>Save over it</Button>
          )}
          <Button type="submit" variant="primary" busy={save.isPending}>
            Save drover.toml
          </Button>
        </div>
      </div>
    </form>
  );
}

export function Editor({ workspace, close }: EditorProps): ReactNode {
  const query = useRead('services.setup', { id: workspace.id }, { staleTime: 0 });
  return (
    <div className="mx-auto max-w-3xl px-4 pt-4 md:px-6 md:pt-6">
      {/* The form starts from what it is first given, so that must not be an old answer. */}
      {query.isFetchedAfterMount ? (
        <Loaded query={query}>
          {(setup) => <EditorForm workspace={workspace} setup={setup} close={close} />}
        </Loaded>
      ) : (
        <Skeleton />
      )}
    </div>
  );
}
