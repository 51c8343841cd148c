'use client';
// The first page of Settings: this device, notifications, appearance and the account.
import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { FONT_SIZE_PX, stepFontSize, usePreferences } from '@/app/client/preferences';
import { ThisDevice } from '@/app/install/this-device';
import { IconButton } from '@/app/ui/button';
import { Choice } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { SettingRow } from '@/app/ui/setting-row';
import { Account } from './account';
import { Deliveries } from './deliveries';
import { Devices } from './devices/devices';
import { SettingsFrame } from './frame';
import { RecoveredNote } from './recovery-key';
import { THEMES } from './themes';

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
    <SettingsFrame title="General">
      <RecoveredNote />
      <Section title="This device">
        <ThisDevice />
      </Section>
      <Deliveries />
      <Devices />
      <Appearance />
      <Account />
    </SettingsFrame>
  );
}
