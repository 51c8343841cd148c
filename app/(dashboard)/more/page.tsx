'use client';
// The phone's way to the pages that have no tab.
import { ChevronRight } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { PageFrame } from '@/app/ui/page-frame';
import { MORE_PLACES, type Place, settingsPlacesFor } from '../shell/places';

function Links({ places }: { places: Place[] }): ReactNode {
  return (
    <ul className="card divide-y overflow-hidden">
      {places.map(({ href, title, icon: Icon }) => (
        <li key={href}>
          <Link
            href={href}
            prefetch={false}
            className="flex h-12 items-center gap-3 px-4 font-medium -outline-offset-2 hover:bg-hover"
          >
            <Icon className="text-muted" />
            <span className="flex-1">{title}</span>
            <ChevronRight className="text-muted" />
          </Link>
        </li>
      ))}
    </ul>
  );
}

export default function MorePage(): ReactNode {
  return (
    <PageFrame title="More" narrow>
      <Links places={MORE_PLACES} />
      <Links places={settingsPlacesFor(useCan())} />
    </PageFrame>
  );
}
