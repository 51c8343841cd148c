// What the server has: its agents, and the state of its parts.
import { CircleCheck, CircleDashed, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { CopyableCommand } from '@/app/ui/text';
import type { Agent } from '@/lib/contracts/agents';
import type { Check } from '@/lib/contracts/system';
import { useMachineChoice } from '../machines/machine-select';
import { CheckAgainButton, ConfigProblem } from './agent-notes';

const STATUS_POLL = { refetchInterval: 10_000, staleTime: 0 };

const LEVEL_ICONS: Record<Check['level'], ReactNode> = {
  ok: <CircleCheck role="img" aria-label="Fine" className="text-good" />,
  warning: <TriangleAlert role="img" aria-label="Warning" className="text-attention" />,
  problem: <CircleX role="img" aria-label="Problem" className="text-danger" />,
};

const installedFirst = (a: Agent, b: Agent): number => Number(b.installed) - Number(a.installed);

export function Agents(): ReactNode {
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

export function Server(): ReactNode {
  const { node, select } = useMachineChoice('Server of');
  return (
    <Section title="Server" actions={select}>
      <Loaded query={useRead('system.status', { node }, STATUS_POLL)}>
        {({ checks, version, nodeName, dataDir, roots }) => (
          <>
            <ul className="card divide-y">
              {checks.map(({ name, level, message, hint }) => (
                <SettingRow
                  key={name}
                  title={name}
                  icon={LEVEL_ICONS[level]}
                  text={`${message} ${hint ?? ''}`}
                />
              ))}
            </ul>
            <ul className="card divide-y">
              <SettingRow title={`Drover ${version}`} text={`On ${nodeName}`}>
                <ButtonLink href="/api/docs">API reference</ButtonLink>
              </SettingRow>
              <SettingRow title="Data folder" text={dataDir} />
              <SettingRow title="Allowed roots" text={roots.join(', ')} />
            </ul>
          </>
        )}
      </Loaded>
    </Section>
  );
}
