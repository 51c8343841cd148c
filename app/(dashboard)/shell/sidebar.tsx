// The desktop's sidebar. Hidden, it leaves a rail of icons.
import { Command, PanelLeft, Plus } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Logo } from '@/app/ui/logo';
import { openAddProject } from '../projects/project-actions';
import { NeedsYouCount } from './needs-you-count';
import { openPalette } from './open-palette';
import { isOfTasks, placesFor } from './places';
import { ProjectTree } from './project-tree';
import { SIDEBAR_ROW } from './session-branch';

export function Sidebar(): ReactNode {
  const pathname = usePathname();
  const current = isOfTasks(pathname)
    ? '/tasks'
    : pathname.replace(/^(\/settings|\/admin|\/standing-agents)\/.*/, '$1');
  const hidden = usePreferences((preferences) => preferences.sidebarHidden);
  const can = useCan();
  const mayAdd = can('projects:write');
  const label = hidden ? 'sr-only' : 'flex-1 text-left';

  return (
    <nav
      aria-label="Sidebar"
      className={classes('flex shrink-0 flex-col border-r max-md:hidden', !hidden && 'w-62')}
    >
      <div className="flex h-12 shrink-0 items-center gap-2 px-2">
        {!hidden && (
          <>
            <Logo className="ml-1.5 size-5" />
            <span className="flex-1 text-[14px] font-semibold tracking-tight">Drover</span>
          </>
        )}
        <IconButton
          icon={PanelLeft}
          label={hidden ? 'Show the sidebar' : 'Hide the sidebar'}
          onClick={() => usePreferences.setState({ sidebarHidden: !hidden })}
        />
      </div>
      <div className="grid gap-px px-2">
        <button type="button" onClick={openPalette} className={classes(SIDEBAR_ROW, 'px-2 font-medium')}>
          <Command />
          <span className={label}>Go to…</span>
        </button>
        {placesFor(can)
          .filter(({ shown }) => shown !== 'settings')
          .map(({ href, title, icon: Icon }) => (
            <Link
              key={href}
              href={href}
              prefetch={false}
              title={hidden ? title : undefined}
              aria-current={current === href ? 'page' : undefined}
              className={classes(SIDEBAR_ROW, 'px-2 font-medium')}
            >
              <Icon />
              <span className={label}>{title}</span>
              {href === '/inbox' && (
                <NeedsYouCount className={classes(hidden && 'absolute -top-1 -right-1')} />
              )}
            </Link>
          ))}
      </div>
      {!hidden && (
        <>
          <div className="mt-3 flex h-control shrink-0 items-center justify-between pr-2 pl-4 text-xs font-medium text-muted">
            Your projects
            {mayAdd && <IconButton icon={Plus} label="Add a project" onClick={openAddProject} />}
          </div>
          <div className="relative min-h-0 flex-1 overflow-y-auto px-2 pb-3">
            <ProjectTree />
          </div>
        </>
      )}
    </nav>
  );
}
