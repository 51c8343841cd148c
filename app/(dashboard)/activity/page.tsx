'use client';
// Activity: the stored events, newest first and live.
import { Activity } from 'lucide-react';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { NextPage } from '@/app/ui/list';
import { PageFrame, Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import type { DroverEvent } from '@/lib/contracts/events';
import { EventRow } from './event-row';
import { filterOf, Filters } from './filters';

const PAGE_EVENTS = 50;

function dayOf(event: DroverEvent): string {
  const date = new Date(event.createdAt);
  if (date.toDateString() === new Date().toDateString()) return 'Today';
  return date.toLocaleDateString([], { dateStyle: 'full' });
}

function Days({ events }: { events: DroverEvent[] }): ReactNode {
  if (events.length === 0)
    return (
      <EmptyState icon={Activity} title="No events match" text="Try a longer time, or clear the filters." />
    );
  return [...Map.groupBy(events, dayOf)].map(([day, ofDay]) => (
    <Section key={day} title={day}>
      <ul className="card divide-y">
        {ofDay.map((event) => (
          <EventRow key={event.id} event={event} />
        ))}
      </ul>
    </Section>
  ));
}

export default function ActivityPage(): ReactNode {
  const query = useSearchParams();
  const events = usePaged(['events.list', query.toString()], (cursor) =>
    api.call('events.list', { ...filterOf(query), limit: PAGE_EVENTS, cursor }),
  );

  return (
    <PageFrame title="Activity">
      <Filters />
      <Loaded query={events}>{(items) => <Days events={items} />}</Loaded>
      <NextPage query={events}>Show older events</NextPage>
    </PageFrame>
  );
}
