'use client';
// Settings.
import { Minus, Plus } from 'lucide-react';
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { FONT_SIZE_PX, stepFontSize, usePreferences } from '@/app/client/preferences';
import { ThisDevice } from '@/app/install/this-device';
import { ButtonLink, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Choice } from '@/app/ui/fields';
import { PageFrame, Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { placesFor } from '../shell/places';
import { Account } from './account';
import { Deliveries } from './deliveries';
import { Devices } from './devices/devices';
import { RecoveredNote } from './recovery-key';
import { Agents, Server } from './server';
import { THEMES } from './themes';

const AgentVariables = dynamic(async () => (await import('../variables/agent-variables')).AgentVariables, {
  ssr: false,
});

function OtherPages(): ReactNode {
  const places = placesFor(useCan()).filter(({ shown }) => shown !== 'everywhere');
  return (
    <nav aria-label="Other pages" className="grid grid-cols-2 gap-2 md:flex md:flex-wrap">
      {places.map(({ href, title, icon: Icon, shown }) => (
        <ButtonLink
          key={href}
          href={href}
          className={classes('justify-start!', shown === 'sidebar' && 'md:hidden')}
        >
          <Icon className="text-muted" />
          {title}
        </ButtonLink>
      ))}
    </nav>
  );
}

function Appearance(): ReactNode {
  const { theme, fontSize } = usePreferences();
  return (
    <Section title="Appearance">
      <ul className="card divide-y">
        <SettingRow title="Theme" text="Remembered by this browser.">
          <Choice
            label="Theme"
            value={theme}
            options={THEMES}
            onChange={(value) => usePreferences.setState({ theme: value })}
          />
        </SettingRow>
        <SettingRow
          title="Terminal font size"
          text={<code style={{ fontSize, lineHeight: 1.4 }}>$ git status</code>}
        >
          <div className="flex items-center rounded-md border border-line-strong">
            <IconButton
              icon={Minus}
              label="Smaller text"
              disabled={fontSize <= FONT_SIZE_PX.min}
              onClick={() => stepFontSize(-1)}
            />
            <output className="w-12 text-center tabular-nums">{fontSize} px</output>
            <IconButton
              icon={Plus}
              label="Larger text"
              disabled={fontSize >= FONT_SIZE_PX.max}
              onClick={() => stepFontSize(1)}
            />
          </div>
        </SettingRow>
      </ul>
    </Section>
  );
}

export default function SettingsPage(): ReactNode {
  return (
    <PageFrame title="Settings" narrow>
      <RecoveredNote />
      <OtherPages />
      <Section title="This device">
        <ThisDevice />
      </Section>
      <Deliveries />
      <Devices />
      <Appearance />
      <Account />
      <Agents />
      <AgentVariables />
      <Server />
    </PageFrame>
  );
}
