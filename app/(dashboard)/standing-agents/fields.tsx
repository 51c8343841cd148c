// The controls that the set-up, the settings and the restore share.
import { Folder } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { useNameOnMachine } from '@/app/client/machines';
import { useAgent, useProject, useProjects } from '@/app/client/queries';
import { Field, Labelled, Select } from '@/app/ui/fields';
import { Note } from '@/app/ui/states';
import type { StandingSettings } from '@/lib/contracts/standing';
import { LIMITS } from '@/lib/limits';
import { INITIATIVES } from '@/lib/standing';
import { SandboxNote, SandboxSelect } from '../sessions/sandbox';
import { AgentNote, ROW, WorkerFields } from '../tasks/make/wish-fields';
import { Words } from '../tasks/words';
import { INITIATIVE_WORDS } from './facts';

interface TextProps {
  value: string;
  onChange: (text: string) => void;
}

export function NameField({ onChange, ...rest }: TextProps & { autoFocus?: boolean }): ReactNode {
  return (
    <Field
      label="Name"
      placeholder="Release keeper"
      required
      maxLength={LIMITS.nameChars}
      onChange={({ target }) => onChange(target.value)}
      {...rest}
    />
  );
}

export function AnswerField({
  label,
  help,
  ...rest
}: TextProps & { label: string; help?: string; placeholder?: string; autoFocus?: boolean }): ReactNode {
  return (
    <Labelled label={label} help={help}>
      {(link) => (
        <Words {...link} label={label} required={false} maxLength={LIMITS.standingAnswerChars} {...rest} />
      )}
    </Labelled>
  );
}

/** Empty for one that is on its own. */
export function PlaceField({ value, onChange }: TextProps): ReactNode {
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects().data?.filter(({ access }) => access === 'own');
  const help = value
    ? 'It works in that project’s folder, and knows its plans and tasks.'
    : 'It gets an empty project of its own to work in.';
  return (
    <Labelled label="Works" help={help}>
      {(link) => (
        <Select {...link} label="Works" icon={Folder} {...{ value, onChange }}>
          <option value="">On its own</option>
          {projects?.map(({ id, ...project }) => (
            <option key={id} value={id}>
              For {nameOnMachine(project)}
            </option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

export function RemoteField(props: Omit<ComponentProps<typeof Field>, 'label'>): ReactNode {
  return (
    <Field label="Remote" name="remote" placeholder="git@example.com:you/agent.git" required {...props} />
  );
}

export type Conduct = Pick<StandingSettings, 'initiative' | 'agent' | 'model' | 'sandbox'>;

/** It runs on its project's machine, so that one's agents are offered. */
export function ConductFields({
  projectId,
  conduct: { initiative, agent, model, sandbox },
  onChange,
}: {
  projectId: string | undefined;
  conduct: Conduct;
  onChange: (part: Partial<Conduct>) => void;
}): ReactNode {
  const group = useId();
  const definition = useAgent(agent, useProject(projectId ?? null)?.nodeId);
  return (
    <>
      <fieldset className="grid grid-cols-1 gap-2">
        <legend className="mb-1.5 font-medium">Initiative</legend>
        {INITIATIVES.map((level) => (
          <label
            key={level}
            className="group relative flex gap-3 rounded-lg border border-line-strong bg-raised px-3 py-2.5 outline-accent-ink hover:bg-hover has-checked:border-accent-ink has-focus-visible:outline-2"
          >
            <input
              type="radio"
              name={group}
              checked={level === initiative}
              onChange={() => onChange({ initiative: level })}
              className="absolute inset-0 size-full opacity-0"
            />
            <span className="mt-0.5 size-4 shrink-0 rounded-full border border-muted group-has-checked:border-5 group-has-checked:border-accent-ink" />
            <span className="grid">
              <span className="font-medium">{INITIATIVE_WORDS[level].title}</span>
              <span className="text-xs text-muted">{INITIATIVE_WORDS[level].text}</span>
            </span>
          </label>
        ))}
      </fieldset>
      <div role="group" aria-label="Runs with" className="grid grid-cols-1 gap-1.5">
        <p className="font-medium">Runs with</p>
        <div className={ROW}>
          <WorkerFields
            projectId={projectId}
            worker={{ agent, model: model ?? '' }}
            onChange={(worker) => onChange({ ...worker, model: worker.model || null })}
          />
          <SandboxSelect value={sandbox} onChange={(level) => onChange({ sandbox: level })} />
        </div>
        <SandboxNote sandbox={sandbox} isAgent />
        {initiative === 'acts' && sandbox === 'off' && (
          <p className="text-xs text-attention">
            With no sandbox, it can run any command as the server’s user.
          </p>
        )}
      </div>
      <AgentNote projectId={projectId} agent={agent} />
      {definition && !definition.chat && (
        <Note tone="warning">A standing agent runs as a chat, and {definition.name} cannot.</Note>
      )}
    </>
  );
}
