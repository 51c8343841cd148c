// The heading and tabs that each of the admin's pages puts around its sections.
import type { ReactNode } from 'react';
import { Body, TabbedFrame } from '@/app/ui/tabbed-frame';
import { ADMIN_PAGES } from '../shell/places';

interface AdminFrameProps {
  tab: (typeof ADMIN_PAGES)[number]['title'];
  actions?: ReactNode;
  /** For tables and charts. */
  wide?: boolean;
  children: ReactNode;
}

export function AdminFrame({ tab, actions, wide, children }: AdminFrameProps): ReactNode {
  const width = wide ? 'max-w-6xl' : 'max-w-4xl';
  return (
    <TabbedFrame
      heading="Admin"
      title={tab === 'Overview' ? 'Admin' : tab}
      tabs={{ label: 'Pages for admins', current: tab, tabs: [...ADMIN_PAGES] }}
      actions={actions}
      width={width}
    >
      <Body className={width}>{children}</Body>
    </TabbedFrame>
  );
}
