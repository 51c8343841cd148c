// The heading and tabs that each of the admin's pages puts around its sections.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { PageTitle } from '@/app/ui/page-title';
import { ADMIN_PAGES } from '../shell/places';
import { Body, GUTTER, Tabs } from '../tasks/frame';

interface AdminFrameProps {
  tab: (typeof ADMIN_PAGES)[number]['title'];
  actions?: ReactNode;
  /** For tables and charts. */
  wide?: boolean;
  children: ReactNode;
}

export function AdminFrame({ tab, actions, wide, children }: AdminFrameProps): ReactNode {
  return (
    <div className="relative flex min-h-0 flex-1 flex-col max-md:overflow-y-auto">
      <PageTitle title={tab === 'Overview' ? 'Admin' : tab} />
      <header className={classes('shrink-0 border-b pt-3 md:pt-4', GUTTER)}>
        <div className="flex min-h-control items-center gap-2">
          <h1 className="flex-1 text-lg font-semibold tracking-tight">Admin</h1>
          {actions}
        </div>
        <Tabs label="Pages for admins" current={tab} tabs={[...ADMIN_PAGES]} />
      </header>
      <Body className={wide ? 'max-w-6xl' : 'max-w-4xl'}>{children}</Body>
    </div>
  );
}
