// Choosing the agent that gets a prompt: one that runs in the workspace, or else one to resume or start.
import { Bot } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useAgents, useSessions, useWorkspace } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { Note } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import { isInstalledFor, kindFor, useDraft } from '../home/draft';
import { useOpenSession } from '../sessions/session-link';
import { startSession } from '../sessions/start-session';

interface Recipient {
  key: string;
  label: string;
  /** Gives its session, ready for a prompt. */
  reach: () => Promise<Session>;
}

interface AgentChoice {
  field: ReactNode;
  /** Absent when there is no agent to be had. `done` is said once `send` has succeeded. */
  deliver?: (send: (sessionId: string) => Promise<unknown>, done: string) => Promise<void>;
}

export function useAgentChoice(workspaceId: string): AgentChoice {
  const openSession = useOpenSession();
  const sessions = useSessions().data;
  const agents = useAgents(useWorkspace(workspaceId).workspace?.nodeId).data?.items;
  const kind = useDraft((draft) => draft.kind);
  const [key, setKey] = useState<string>();
  if (!sessions || !agents) return { field: null };

  const own = sessions.filter((session) => session.workspaceId === workspaceId && session.agent);
  const running = own.filter(({ status }) => status === 'running');
  const others: Recipient[] = [
    ...own
      .filter((session) => session.canResume || session.kind === 'chat')
      .map((session) => ({
        key: session.id,
        label: `Resume “${session.name}”`,
        // The prompt itself opens a chat again.
        reach: () =>
          session.kind === 'chat' ? Promise.resolve(session) : change('sessions.resume', { id: session.id }),
      })),
    ...agents
      .filter((agent) => isInstalledFor(agent, kindFor(agent, kind)))
      .map((agent) => ({
        key: agent.id,
        label: `Start ${agent.name}`,
        reach: () => startSession({ workspaceId, agent: agent.id, kind: kindFor(agent, kind) }),
      })),
  ];
  const recipients: Recipient[] =
    running.length > 0
      ? running.map((session) => ({
          key: session.id,
          label: session.name,
          reach: () => Promise.resolve(session),
        }))
      : others;
  const chosen = recipients.find((recipient) => recipient.key === key) ?? recipients[0];
  if (!chosen)
    return { field: <Note tone="warning">No agent is installed. Settings says how to get one.</Note> };

  return {
    field: (
      <div className="grid grid-cols-1 gap-1.5">
        {running.length === 0 ? (
          <p className="text-muted">No agent is running in this workspace. Choose one to take this on:</p>
        ) : (
          <span className="font-medium">Send to</span>
        )}
        <Select label="Send to" icon={Bot} value={chosen.key} onChange={setKey}>
          {recipients.map(({ key, label }) => (
            <option key={key} value={key}>
              {label}
            </option>
          ))}
        </Select>
      </div>
    ),
    async deliver(send, done) {
      const { id, name } = await chosen.reach();
      await send(id);
      toast(`${done} to “${name}”`, { action: { label: 'Open', onClick: () => openSession(id) } });
    },
  };
}
