// Gives one prompt to several agents.
import { Minus, Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useAgents, useProject } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button, IconButton } from '@/app/ui/button';
import { closeDialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { useKeptText } from '../kept';
import { Words } from '../words';
import { DependencyPicker } from './dependency-picker';
import { MoreOptions } from './more-options';
import { type Entrant, entrantsIn, fieldOf } from './race-field';
import { optionsOf, PLAIN_WISH, useRemembered, useWish } from './wish';
import { AgentNote, SkipPermissions, WorkerFields } from './wish-fields';

interface PickerProps {
  projectId: string;
  field: string;
  onChange: (field: string) => void;
}

function Picker({ projectId, field, onChange }: PickerProps): ReactNode {
  const agents = useAgents(useProject(projectId)?.nodeId).data?.items ?? [];
  const entrants = entrantsIn(field);
  const isFull = entrants.reduce((sum, { attempts }) => sum + attempts, 0) >= LIMITS.raceAttempts;
  const unused = agents.find(({ id, installed }) => installed && !entrants.some(({ agent }) => agent === id));
  const save = (all: Entrant[]): void => onChange(fieldOf(all.filter(({ attempts }) => attempts > 0)));
  return (
    <div className="grid grid-cols-1 gap-2">
      {entrants.slice(0, LIMITS.raceAttempts).map((entrant, index) => {
        const edit = (part: Partial<Entrant>): void => save(entrants.with(index, { ...entrant, ...part }));
        return (
          <div
            key={index}
            role="group"
            aria-label={`Entrant ${index + 1}`}
            className="flex flex-wrap gap-2 max-md:*:nth-2:basis-24!"
          >
            <WorkerFields projectId={projectId} worker={entrant} onChange={edit} />
            <div className="ml-auto flex items-center">
              <IconButton
                icon={Minus}
                label="Fewer attempts"
                onClick={() => edit({ attempts: entrant.attempts - 1 })}
              />
              <span className="text-center tabular-nums max-sm:w-5 sm:w-20">
                {entrant.attempts}
                <span className="max-sm:sr-only"> {entrant.attempts === 1 ? 'attempt' : 'attempts'}</span>
              </span>
              <IconButton
                icon={Plus}
                label="More attempts"
                disabled={isFull}
                onClick={() => edit({ attempts: entrant.attempts + 1 })}
              />
            </div>
          </div>
        );
      })}
      <Button
        icon={Plus}
        disabled={isFull}
        onClick={() => save([...entrants, { agent: unused?.id ?? PLAIN_WISH.agent, model: '', attempts: 1 }])}
        className="w-fit"
      >
        Add an agent
      </Button>
    </div>
  );
}

export function RaceForm({ projectId }: { projectId: string }): ReactNode {
  const router = useRouter();
  const props = useWish(projectId);
  const [prompt, setPrompt] = useKeptText('prompt');
  const [dependsOn, setDependsOn] = useState<string[]>([]);
  const field = useRemembered((remembered) => remembered.field);
  const setField = (text: string): void => void useRemembered.setState({ field: text });

  async function start(): Promise<void> {
    const { skipPermissions, sandbox, base, priority, retries, labels } = optionsOf(props.wish);
    const options = { skipPermissions, sandbox, base, priority, retries, labels, dependsOn };
    const race = await change('races.create', { ...options, projectId, prompt, agents: field });
    setPrompt(undefined);
    closeDialog();
    router.push(`/races/${race.id}`);
  }

  return (
    <Form onSubmit={start} footer={(busy) => <DialogFooter action="Start the race" busy={busy} />}>
      <Words autoFocus value={prompt} onChange={setPrompt} />
      <p className="-mt-2 text-xs text-muted">
        From 2 to {LIMITS.raceAttempts} attempts get this prompt. Only the one that you pick lands.
      </p>
      <Picker projectId={projectId} field={field} onChange={setField} />
      {[...new Set(entrantsIn(field).map(({ agent }) => agent))].map((agent) => (
        <AgentNote key={agent} projectId={projectId} agent={agent} labels={props.wish.labels} />
      ))}
      <SkipPermissions {...props} />
      <MoreOptions
        projectId={projectId}
        notes={[dependsOn.length > 0 && `after ${count(dependsOn.length, 'task')}`]}
        {...props}
      >
        <Field
          label="Agents"
          placeholder="claude:2,codex:1"
          help="The same as above, to type or paste."
          value={field}
          onChange={({ target }) => setField(target.value)}
        />
        <DependencyPicker projectId={projectId} chosen={dependsOn} onChange={setDependsOn} />
      </MoreOptions>
    </Form>
  );
}
