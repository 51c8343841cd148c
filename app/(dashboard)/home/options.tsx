// The start box's choices of how a session runs.
import { MessageSquare, SlidersHorizontal, SquareTerminal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { askToConfirm } from '@/app/ui/ask';
import { IconButton } from '@/app/ui/button';
import { Select, Switch } from '@/app/ui/fields';
import type { Agent } from '@/lib/contracts/agents';
import type { Session } from '@/lib/contracts/sessions';
import { SandboxSelect } from '../sessions/sandbox';
import { canSkipPermissions, takesDroverTools, useDraft } from './draft';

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

function setSkipPermissions(agent: Agent, skip: boolean): void {
  const others = useDraft.getState().unsupervised.filter((id) => id !== agent.id);
  if (!skip) return void useDraft.setState({ unsupervised: others });
  askToConfirm({
    title: `Let ${agent.name} act without asking?`,
    text: 'It will edit files and run any command as the server’s user, also outside the project, and nobody will be asked first. This stays on for new sessions of this agent until you switch it off.',
    action: 'Skip permissions',
    run: () => useDraft.setState({ unsupervised: [...others, agent.id] }),
  });
}

function setDroverTools(agent: Agent, on: boolean): void {
  const others = useDraft.getState().directing.filter((id) => id !== agent.id);
  useDraft.setState({ directing: on ? [...others, agent.id] : others });
}

interface RareOptionsProps {
  agent?: Agent;
  kind: Session['kind'];
  /** Stays beside the button that unfolds them. */
  children: ReactNode;
}

/** Folded away, unless one is on: a remembered choice must not act unseen. */
export function RareOptions({ agent, kind, children }: RareOptionsProps): ReactNode {
  const { sandbox, unsupervised, directing } = useDraft();
  const [isShown, setShown] = useState(false);
  const maySkip = !!agent && canSkipPermissions(agent, kind);
  const mayDirect = !!agent && takesDroverTools(agent, kind);
  const skips = maySkip && unsupervised.includes(agent.id);
  const directs = mayDirect && directing.includes(agent.id);
  const isOneOn = sandbox !== 'off' || skips || directs;
  // Set, not derived, so that switching the last one off does not take it from under the hand.
  if (isOneOn && !isShown) setShown(true);

  return (
    <>
      {isShown && (
        <SandboxSelect
          value={sandbox}
          onChange={(level) => useDraft.setState({ sandbox: level })}
          className="max-md:flex-1 max-md:basis-2/5"
        />
      )}
      {isShown && maySkip && (
        <Switch label="Skip permissions" checked={skips} onChange={(on) => setSkipPermissions(agent, on)} />
      )}
      {isShown && mayDirect && (
        <span title="Lets it start and direct other sessions of this project" className="flex">
          <Switch label="Drover’s tools" checked={directs} onChange={(on) => setDroverTools(agent, on)} />
        </span>
      )}
      <div className="ml-auto flex gap-2 max-sm:grow max-sm:basis-1/3">
        {' '}
        <IconButton
          icon={SlidersHorizontal}
          label="More options"
          aria-expanded={isShown}
          disabled={isOneOn}
          onClick={() => setShown(!isShown)}
        />
        {children}
      </div>
    </>
  );
}
