'use client';
// The audit. It does not move while it is being read.
import { CalendarClock, Download, RefreshCw, ScrollText } from 'lucide-react';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { download } from '@/app/client/download';
import { usePaged } from '@/app/client/paged';
import { IconButton } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { NextPage } from '@/app/ui/list';
import { Menu } from '@/app/ui/menu';
import { Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';
import type { AuditEntry } from '@/lib/contracts/audit';
import { AdminFrame } from '../frame';
import { EntryRow } from './entry-row';
import { filterOf, Filters } from './filters';
import { RetentionDialog } from './retention-dialog';

const PAGE_ENTRIES = 50;

function Days({ entries }: { entries: AuditEntry[] }): ReactNode {
  if (entries.length === 0)
    return (
      <EmptyState
        icon={ScrollText}
        title="No entries match"
        text="Try a longer time, or clear the filters."
      />
    );
  const dayOf = ({ createdAt }: AuditEntry): string =>
    new Date(createdAt).toLocaleDateString([], { dateStyle: 'full' });
  return [...Map.groupBy(entries, dayOf)].map(([day, ofDay]) => (
    <Section key={day} title={day}>
      <ul className="card divide-y overflow-hidden">
        {ofDay.map((entry) => (
          <EntryRow key={entry.id} entry={entry} />
        ))}
      </ul>
    </Section>
  ));
}

export default function AuditPage(): ReactNode {
  const query = useSearchParams();
  const entries = usePaged(
    ['audit.list', query.toString()],
    (cursor) => api.call('audit.list', { ...filterOf(query), limit: PAGE_ENTRIES, cursor }),
    { staleTime: 0 },
  );
  const save = (format: 'csv' | 'jsonl') => (): void =>
    attempt(download('audit.export', { ...filterOf(query), format }));
  const offers = [
    [
      { title: 'Export as CSV', icon: Download, run: save('csv') },
      { title: 'Export as JSON Lines', icon: Download, run: save('jsonl') },
    ],
    [{ title: 'Retention', icon: CalendarClock, run: () => openDialog(<RetentionDialog />) }],
  ];
  const actions = (
    <>
      <IconButton icon={RefreshCw} label="Show the newest" onClick={() => void entries.refetch()} />
      <Menu label="Export and retention" groups={offers} />
    </>
  );
  return (
    <AdminFrame tab="Audit" actions={actions} wide>
      <Filters />
      <Loaded query={entries}>{(items) => <Days entries={items} />}</Loaded>
      <NextPage query={entries}>Show older entries</NextPage>
    </AdminFrame>
  );
}
