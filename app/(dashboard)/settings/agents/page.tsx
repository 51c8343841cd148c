'use client';
// The agents that the server has, and their variables.
import { CircleCheck, CircleDashed } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import type { Agent } from '@/lib/contracts/agents';
import { useMachineChoice } from '../../machines/machine-select';
import { AgentVariables } from '../../variables/agent-variables';
import { CheckAgainButton, ConfigProblem } from '../agent-notes';
import { SettingsFrame } from '../frame';

const installedFirst = (a: Agent, b: Agent): number => Number(b.installed) - Number(a.installed);

function Agents(): ReactNode {
  const { node, select } = useMachineChoice('Agents of');
  return (
    <Section
      title="Agents"
      actions={
        <>
          {select}
          <CheckAgainButton nodeId={node} />
        </>
      }
    >
      <Loaded query={useRead('agents.list', { node })}>
        {({ items, configPath, configProblem }) => (
          <>
            <ConfigProblem configProblem={configProblem} nodeId={node} />
            <ul className="card divide-y">
              {items.toSorted(installedFirst).map(({ id, name, installed, installHint }) => (
                <SettingRow
                  key={id}
                  title={name}
                  text={installed ? 'Installed' : 'Not installed'}
                  icon={
                    installed ? (
                      <CircleCheck className="text-good" />
                    ) : (
                      <CircleDashed className="text-muted" />
                    )
                  }
                >
                  {!installed && installHint && <CopyableCommand command={installHint} />}
                </SettingRow>
              ))}
            </ul>
            <p className="text-xs wrap-anywhere text-muted">
              Declare your own agents in <code>{configPath}</code>.
            </p>
          </>
        )}
      </Loaded>
    </Section>
  );
}

export default function AgentsPage(): ReactNode {
  return (
    <SettingsFrame title="Agents">
      <Agents />
      <AgentVariables />
    </SettingsFrame>
  );
}
