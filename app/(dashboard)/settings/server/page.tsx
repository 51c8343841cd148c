'use client';
// The state of the server's parts, and where it keeps things.
import { CircleCheck, CircleDashed, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Loaded } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import type { Check } from '@/lib/contracts/system';
import { useMachineChoice } from '../../machines/machine-select';
import { SettingsFrame } from '../frame';

const STATUS_POLL = { refetchInterval: 10_000, staleTime: 0 };

const LEVEL_ICONS: Record<Check['level'], ReactNode> = {
  ok: <CircleCheck role="img" aria-label="Fine" className="text-good" />,
  warning: <TriangleAlert role="img" aria-label="Warning" className="text-attention" />,
  problem: <CircleX role="img" aria-label="Problem" className="text-danger" />,
};

/** Nothing is wrong, but something could be set up. */
const OPTIONAL_ICON = <CircleDashed role="img" aria-label="Optional" className="text-muted" />;

function Server(): ReactNode {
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
                  icon={level === 'ok' && hint ? OPTIONAL_ICON : LEVEL_ICONS[level]}
                  text={<WithCode text={`${message} ${hint ?? ''}`} />}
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

export default function ServerPage(): ReactNode {
  return (
    <SettingsFrame title="Server">
      <Server />
    </SettingsFrame>
  );
}
