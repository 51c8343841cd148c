// The controls that say who does a task, and how.
import { Bot, GitMerge, SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsOffline, useMachine } from '@/app/client/machines';
import { useCan } from '@/app/client/permissions';
import { useAgent, useAgents, useProject, useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { closeDialog } from '@/app/ui/dialog';
import { Select, Switch } from '@/app/ui/fields';
import { Note } from '@/app/ui/states';
import { ModelField } from '../../home/model-choice';
import { OfflineNote } from '../../machines/offline';
import { MissingAgent } from '../../settings/agent-notes';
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

/** Or the first task would only fail. */
function NoModelNote({ nodeId }: { nodeId?: string }): ReactNode {
  const isAdmin = useCan()('server:admin');
  // Another machine's pi may have logins of its own.
  const isElsewhere = useMachine(nodeId)?.isThis === false;
  if (useRead('providers.status', {}).data?.ready !== false || isElsewhere) return null;
  const connect = isAdmin && (
    <ButtonLink href="/providers" onClick={closeDialog}>
      Connect a model
    </ButtonLink>
  );
  return (
    <Note tone="warning" actions={connect}>
      pi has no model yet.{' '}
      <span className="text-muted">
        {isAdmin ? 'Without one, its work fails.' : 'Ask an admin to add a provider.'}
      </span>
    </Note>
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
  if (!agent || wish.labels) return null;
  if (!agent.installed && !agent.chat?.installed) return <MissingAgent agent={agent} nodeId={nodeId} />;
  return agent.chat?.protocol === 'pi' && <NoModelNote nodeId={nodeId} />;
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
      <SkipPermissions {...props} />
    </>
  );
}
