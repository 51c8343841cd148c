// The phone's bottom tab bar.
import { Ellipsis, Search } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { NeedsYouCount } from './needs-you-count';
import { openPalette } from './open-palette';
import { MAIN_PLACES, type Place, placeOf } from './places';

const MORE: Place = { href: '/more', title: 'More', icon: Ellipsis };
const TAB =
  'relative flex h-13 flex-1 flex-col items-center justify-center gap-0.5 text-[11px] leading-4 font-medium text-muted aria-[current]:text-accent-ink';

/** A session is reached from anywhere, so it belongs to no tab. */
function tabOf(pathname: string): Place | undefined {
  const place = placeOf(pathname).replace('/workspaces', '/projects');
  return place === '/sessions' ? undefined : (MAIN_PLACES.find(({ href }) => href === place) ?? MORE);
}

function Tab({ place }: { place: Place }): ReactNode {
  const { href, title, icon: Icon } = place;
  const isCurrent = tabOf(usePathname()) === place;
  return (
    <Link href={href} prefetch={false} aria-current={isCurrent ? 'page' : undefined} className={TAB}>
      <Icon className="size-5" />
      {title}
      {href === '/inbox' && <NeedsYouCount className="absolute top-1 left-1/2 ml-1.5" />}
    </Link>
  );
}

export function TabBar(): ReactNode {
  return (
    <nav aria-label="Tab bar" className="flex shrink-0 border-t pb-[env(safe-area-inset-bottom)] md:hidden">
      {MAIN_PLACES.map((place) => (
        <Tab key={place.href} place={place} />
      ))}
      <button type="button" onClick={openPalette} className={TAB}>
        <Search className="size-5" />
        Search
      </button>
      <Tab place={MORE} />
    </nav>
  );
}
