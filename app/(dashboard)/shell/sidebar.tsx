// The desktop's sidebar. Hidden, it leaves a rail of icons.
import { ChevronUp, Command, Ellipsis, PanelLeft, Plus } from 'lucide-react';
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
import { MAIN_PLACES, MORE_PLACES, type Place, placeOf, settingsPlacesFor } from './places';
import { ProjectTree } from './project-tree';
import { SIDEBAR_ROW } from './session-branch';

const ROW = classes(SIDEBAR_ROW, 'px-2 font-medium');

export function Sidebar(): ReactNode {
  const pathname = usePathname();
  // A project's own page is marked in the tree.
  const current = pathname.startsWith('/projects/') ? undefined : placeOf(pathname);
  const hidden = usePreferences((preferences) => preferences.sidebarHidden);
  const showsMore = usePreferences((preferences) => preferences.showsMore);
  const can = useCan();
  const mayAdd = can('projects:write');
  const label = hidden ? 'sr-only' : 'flex-1 text-left';

  const link = ({ href, title, icon: Icon }: Place): ReactNode => (
    <Link
      key={href}
      href={href}
      prefetch={false}
      title={hidden ? title : undefined}
      aria-current={current === href ? 'page' : undefined}
      className={ROW}
    >
      <Icon />
      <span className={label}>{title}</span>
      {href === '/inbox' && <NeedsYouCount className={classes(hidden && 'absolute -top-1 -right-1')} />}
    </Link>
  );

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
        <button type="button" title={hidden ? 'Go to…' : undefined} onClick={openPalette} className={ROW}>
          <Command />
          <span className={label}>Go to…</span>
        </button>
        {MAIN_PLACES.map(link)}
        <button
          type="button"
          title={hidden ? 'More' : undefined}
          aria-expanded={showsMore}
          onClick={() => usePreferences.setState({ showsMore: !showsMore })}
          className={ROW}
        >
          {showsMore ? <ChevronUp /> : <Ellipsis />}
          <span className={label}>More</span>
        </button>
        {MORE_PLACES.filter(({ href }) => showsMore || href === current).map(link)}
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
      <div className={classes('mt-auto grid gap-px border-t p-2', !hidden && 'auto-cols-fr grid-flow-col')}>
        {settingsPlacesFor(can).map(link)}
      </div>
    </nav>
  );
}
