// The heading and tabs that each page of Settings puts around its sections.
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Body, TabbedFrame } from '@/app/ui/tabbed-frame';
import { SETTINGS_PAGES, settingsPagesFor } from '../shell/places';

type Title = (typeof SETTINGS_PAGES)[number]['title'];

interface SettingsFrameProps {
  title: Title;
  subtitle?: string;
  actions?: ReactNode;
  children: ReactNode;
}

export function SettingsFrame({ title, subtitle, actions, children }: SettingsFrameProps): ReactNode {
  const quotas = useRead('quotas.mine', {}).data?.items ?? [];
  const hasLimits = quotas.some(({ limits }) =>
    Object.values(limits).some((limit) => typeof limit === 'number'),
  );
  const offered = settingsPagesFor(useCan()).filter((page) => page.title !== 'Quotas' || hasLimits);
  const tabs = SETTINGS_PAGES.filter((page) => page.title === title || offered.includes(page));
  return (
    <TabbedFrame
      heading="Settings"
      title={title === 'General' ? 'Settings' : title}
      tabs={{ label: 'Pages of Settings', current: title, tabs }}
    >
      <Body>
        {(subtitle ?? actions) && (
          <div className="-mb-2 flex min-h-control items-center gap-4">
            <p className="flex-1 text-muted">{subtitle}</p>
            {actions}
          </div>
        )}
        {children}
      </Body>
    </TabbedFrame>
  );
}
