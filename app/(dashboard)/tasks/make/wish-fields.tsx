// The controls that say who does a task, and how.
import { Bot, GitMerge, SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsOffline } from '@/app/client/machines';
import { useAgent, useAgents, useProject, useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { Field, Labelled, Select, Switch } from '@/app/ui/fields';
import { Fold } from '@/app/ui/fold';
import { LIMITS } from '@/lib/limits';
import { ModelField } from '../../home/model-choice';
import { labelsIn } from '../../machines/labels';
import { OfflineNote } from '../../machines/offline';
import { SandboxNote, SandboxSelect } from '../../sessions/sandbox';
import { MissingAgent } from '../../settings/agent-notes';
import { LabelsField } from './labels-field';
import { COMMAND, type Wish, type WishProps } from './wish';

export const ROW = 'flex flex-wrap items-center gap-2 max-md:*:flex-1 max-md:*:basis-2/5';

interface Worker {
  agent: string;
  model: string;
}

interface WorkerFieldsProps {
  /** Its machine's agents are offered. */
  projectId?: string;
  worker: Worker;
  onChange: (worker: Worker) => void;
  takesCommand?: boolean;
}

export function WorkerFields({ projectId, worker, onChange, takesCommand }: WorkerFieldsProps): ReactNode {
  const agents = useAgents(useProject(projectId ?? null)?.nodeId).data?.items ?? [];
  const agent = agents.find(({ id }) => id === worker.agent);
  const isCommand = worker.agent === COMMAND;
  return (
    <>
      <Select
        label="Agent"
        icon={isCommand ? SquareTerminal : Bot}
        value={worker.agent}
        onChange={(id) => onChange({ agent: id, model: '' })}
        className="max-w-56 max-md:grow-0! max-md:basis-auto!"
      >
        {!agent && !isCommand && <option>{worker.agent}</option>}
        {agents.map(({ id, name, installed, chat }) => (
          <option key={id} value={id}>
            {installed || chat?.installed ? name : `${name} (not installed)`}
          </option>
        ))}
        {takesCommand && <option value={COMMAND}>Command</option>}
      </Select>
      {agent && (agent.takesModel || agent.chat) && (
        <ModelField agent={agent} model={worker.model} choose={(model) => onChange({ ...worker, model })} />
      )}
    </>
  );
}

export function LandSelect({ wish, onChange }: WishProps): ReactNode {
  return (
    <Select
      label="Landing"
      className="max-md:min-w-44"
      icon={GitMerge}
      value={wish.land}
      onChange={(land) => onChange({ land: land as Wish['land'] })}
    >
      <option value="review">Review first</option>
      <option value="auto">Land by itself</option>
    </Select>
  );
}

export function Permissions({ wish, onChange }: WishProps): ReactNode {
  const { sandbox = 'off' } = wish;
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
        <SandboxSelect value={sandbox} onChange={(level) => onChange({ sandbox: level })} />
        <SandboxNote sandbox={sandbox} isAgent={wish.agent !== COMMAND} />
      </div>
      <SkipPermissions {...{ wish, onChange }} />
    </>
  );
}

export function SkipPermissions({ wish, onChange }: WishProps): ReactNode {
  if (wish.agent === COMMAND) return null;
  return (
    <div className="-my-1 -ml-1.5 flex flex-wrap items-center gap-x-2">
      <Switch
        label="Skip permissions"
        checked={wish.skipPermissions}
        onChange={(skipPermissions) => onChange({ skipPermissions })}
      />
      <p className={classes('pl-1.5 text-xs', wish.skipPermissions ? 'text-attention' : 'text-muted')}>
        {wish.skipPermissions
          ? `It runs any command ${(wish.sandbox ?? 'off') === 'off' ? 'as the server’s user' : 'in its sandbox'}, and asks nobody.`
          : 'An agent that must ask will wait for your answer.'}
      </p>
    </div>
  );
}

export function AgentNote({
  projectId,
  ...wish
}: { projectId?: string } & Pick<Wish, 'agent' | 'labels'>): ReactNode {
  const nodeId = useProject(projectId ?? null)?.nodeId;
  const agent = useAgent(wish.agent, nodeId);
  if (useIsOffline(nodeId))
    return <OfflineNote nodeId={nodeId}>This project takes no new work until it returns.</OfflineNote>;
  // Labels may lead to a machine that has it.
  if (!agent || agent.installed || agent.chat?.installed || wish.labels) return null;
  return <MissingAgent agent={agent} nodeId={nodeId} />;
}

/** Landing unseen is only as safe as the check. */
export function LandNote({ projectId, wish }: { projectId: string; wish: Wish }): ReactNode {
  const enabled = wish.land === 'auto';
  const settings = useRead('queue.getSettings', { id: projectId }, { enabled, staleTime: 0 }).data;
  if (!enabled || !settings || settings.check.length > 0 || settings.checkProblem) return null;
  return <p className="text-xs text-attention">This project has no check, so the work will land untested.</p>;
}

interface WishFieldsProps extends WishProps {
  projectId: string;
  takesCommand?: boolean;
}

export function WishFields({ projectId, takesCommand, ...props }: WishFieldsProps): ReactNode {
  const { wish, onChange } = props;
  return (
    <>
      <div className={ROW}>
        <WorkerFields worker={wish} {...{ projectId, onChange, takesCommand }} />
        <LandSelect {...props} />
      </div>
      <AgentNote projectId={projectId} {...wish} />
      <LandNote {...{ projectId, wish }} />
      <Permissions {...props} />
    </>
  );
}

function BaseSelect({ projectId, wish, onChange }: WishProps & { projectId: string }): ReactNode {
  const id = useProject(projectId)?.mainWorkspaceId ?? '';
  const branches = useRead('git.branches', { id }, { enabled: id !== '', staleTime: 0 }).data?.items ?? [];
  const names = new Set([wish.base, ...branches.filter(({ isRemote }) => !isRemote).map(({ name }) => name)]);
  return (
    <Labelled label="Base">
      {(link) => (
        <Select {...link} label="Base" value={wish.base} onChange={(base) => onChange({ base })}>
          <option value="">Current branch</option>
          {[...names].filter(Boolean).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </Select>
      )}
    </Labelled>
  );
}

export function NumberFields({ wish, onChange }: WishProps): ReactNode {
  return (
    <>
      <Field
        label="Priority"
        help="A higher one starts first."
        type="number"
        min={-LIMITS.taskPriority}
        max={LIMITS.taskPriority}
        value={wish.priority}
        onChange={({ target }) => onChange({ priority: target.value })}
      />
      <Field
        label="Retries"
        help="Fresh starts after failing."
        type="number"
        min={0}
        max={LIMITS.taskRetries}
        value={wish.retries}
        onChange={({ target }) => onChange({ retries: target.value })}
      />
    </>
  );
}

interface MoreOptionsProps extends WishProps {
  projectId: string;
  /** What is set among `children`. */
  notes?: (string | false)[];
  children?: ReactNode;
}

/** Its title names what is set, since that is remembered while it is folded away. */
export function MoreOptions({ projectId, notes = [], children, ...props }: MoreOptionsProps): ReactNode {
  const { base, priority, retries, labels } = props.wish;
  const set = [
    base && `base ${base}`,
    Number(priority) !== 0 && `priority ${priority}`,
    Number(retries) !== 0 && `retries ${retries}`,
    labels?.trim() && `labels ${labelsIn(labels).join(' ')}`,
    ...notes,
  ].filter(Boolean);
  return (
    <Fold title={set.length > 0 ? `More options: ${set.join(', ')}` : 'More options'}>
      <div className="grid grid-cols-2 gap-3 sm:grid-cols-3 max-sm:*:last:col-span-2">
        <NumberFields {...props} />
        <BaseSelect projectId={projectId} {...props} />
      </div>
      <LabelsField {...props} />
      {children}
    </Fold>
  );
}

export function PathsField({
  value,
  onChange,
}: {
  value: string;
  onChange: (text: string) => void;
}): ReactNode {
  return (
    <Field
      label="Owned paths"
      placeholder="src/cart, docs/*.md"
      help="Tasks that own the same path take turns. An edit outside them is flagged."
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
