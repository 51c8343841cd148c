// The start box's options that depend on the agent.
import { MessageSquare, SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import { askToConfirm } from '@/app/ui/ask';
import { Select, Switch } from '@/app/ui/fields';
import type { Agent } from '@/lib/contracts/agents';
import type { Session } from '@/lib/contracts/sessions';
import { canSkipPermissions, takesDroverTools, useDraft } from './draft';
import { ModelChoice } from './model-choice';

export function KindChoice({ kind }: { kind: Session['kind'] }): ReactNode {
  return (
    <Select
      label="Open as"
      icon={kind === 'chat' ? MessageSquare : SquareTerminal}
      value={kind}
      onChange={(value) => useDraft.setState({ kind: value as Session['kind'] })}
      className="max-md:flex-1 max-md:basis-2/5"
    >
      <option value="chat">Chat</option>
      <option value="terminal">Terminal</option>
    </Select>
  );
}

export function AgentOptions({ agent, kind }: { agent: Agent; kind: Session['kind'] }): ReactNode {
  const { unsupervised, directing } = useDraft();

  function setSkipPermissions(skip: boolean): void {
    if (!skip) return void useDraft.setState({ unsupervised: unsupervised.filter((id) => id !== agent.id) });
    askToConfirm({
      title: `Let ${agent.name} act without asking?`,
      text: 'It will edit files and run any command as the server’s user, also outside the project, and nobody will be asked first. This stays on for new sessions of this agent until you switch it off.',
      action: 'Skip permissions',
      run: () => useDraft.setState({ unsupervised: [...unsupervised, agent.id] }),
    });
  }

  function setDroverTools(on: boolean): void {
    useDraft.setState({
      directing: on ? [...directing, agent.id] : directing.filter((id) => id !== agent.id),
    });
  }

  return (
    <>
      {agent.takesModel && <ModelChoice agent={agent} />}
      {canSkipPermissions(agent, kind) && (
        <Switch
          label="Skip permissions"
          checked={unsupervised.includes(agent.id)}
          onChange={setSkipPermissions}
        />
      )}
      {takesDroverTools(agent, kind) && (
        <span title="Lets it start and direct other sessions of this project" className="flex">
          <Switch label="Drover’s tools" checked={directing.includes(agent.id)} onChange={setDroverTools} />
        </span>
      )}
    </>
  );
}
