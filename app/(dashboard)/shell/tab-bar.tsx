// The phone's bottom tab bar.
import { Search } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { NeedsYouCount } from './needs-you-count';
import { openPalette } from './open-palette';
import { isOfTasks, PLACES } from './places';

const TABS = PLACES.filter(({ shown }) => shown === 'everywhere');
const TAB =
  'relative flex h-13 flex-1 flex-col items-center justify-center gap-0.5 text-[11px] leading-4 font-medium text-muted aria-[current]:text-accent-ink';

export function TabBar(): ReactNode {
  const pathname = usePathname();
  const section = isOfTasks(pathname)
    ? '/tasks'
    : `/${pathname.split('/')[1]}`.replace('/workspaces', '/projects').replace('/admin', '/settings');
  return (
    <nav aria-label="Tab bar" className="flex shrink-0 border-t pb-[env(safe-area-inset-bottom)] md:hidden">
      {TABS.map(({ href, title, icon: Icon }) => (
        <Link
          key={href}
          href={href}
          prefetch={false}
          aria-current={section === href ? 'page' : undefined}
          className={TAB}
        >
          <Icon className="size-5" />
          {title}
          {href === '/inbox' && <NeedsYouCount className="absolute top-1 left-1/2 ml-1.5" />}
        </Link>
      ))}
      <button type="button" onClick={openPalette} className={TAB}>
        <Search className="size-5" />
        Search
      </button>
    </nav>
  );
}
