// The variables of one agent at a time, for Settings.
import { Bot } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Select } from '@/app/ui/fields';
import { Variables } from './variables';

export function AgentVariables(): ReactNode {
  const agents = useRead('agents.list', {}).data?.items ?? [];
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
