// The variables of one agent at a time, for Settings.
import { useQueries } from '@tanstack/react-query';
import { Bot } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useMachines } from '@/app/client/machines';
import { Select } from '@/app/ui/fields';
import type { Agent } from '@/lib/contracts/agents';
import { Variables } from './variables';

/** The variables apply on every machine, and each may define agents of its own. */
function useEveryAgent(): Agent[] {
  const others = useMachines().filter(({ online, isThis }) => online && !isThis);
  const all = useQueries({
    queries: [{}, ...others.map(({ id }) => ({ node: id }))].map((input) => ({
      queryKey: ['agents.list', input],
      queryFn: () => api.call('agents.list', input),
    })),
  }).flatMap(({ data }) => data?.items ?? []);
  return all.filter((agent) => agent === all.find(({ id }) => id === agent.id));
}

export function AgentVariables(): ReactNode {
  const agents = useEveryAgent();
  const [chosen, choose] = useState<string>();
  const agent =
    agents.find(({ id }) => id === chosen) ?? agents.find(({ installed }) => installed) ?? agents[0];
  if (!agent) return null;
  return (
    <Variables scope="agent" id={agent.id} title="Agent variables">
      <Select label="Variables of" icon={Bot} value={agent.id} onChange={choose} className="w-fit max-w-full">
        {agents.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </Select>
    </Variables>
  );
}
