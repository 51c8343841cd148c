'use client';
// A project's store, live. The search is part of the address.
import { ChevronLeft, Database, Plus, SearchX } from 'lucide-react';
import Link from 'next/link';
import { useParams } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { useCan } from '@/app/client/permissions';
import { useProject } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Input } from '@/app/ui/fields';
import { List, NextPage } from '@/app/ui/list';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState } from '@/app/ui/states';
import { LIMITS } from '@/lib/limits';
import { EntryDialog } from '../../../store/entry-dialog';
import { EntryRow } from '../../../store/entry-row';
import { useSettled } from '../../../tasks/use-settled';

const PAGE_KEYS = 50;

export default function StorePage(): ReactNode {
  const { id: projectId } = useParams<{ id: string }>();
  const project = useProject(projectId);
  const [query, setQuery] = useAddressQuery();
  // The address follows a render later, which would move the caret.
  const [typed, setTyped] = useState(query.get('prefix') ?? '');
  const prefix = useSettled(typed) || undefined;
  const entries = usePaged(
    ['store.list', { projectId, prefix }],
    (cursor) => api.call('store.list', { projectId, prefix, limit: PAGE_KEYS, cursor }),
    { keepsLast: true },
  );
  const mayAdd = useCan()('sessions:write') && project;

  const empty = prefix ? (
    <EmptyState icon={SearchX} title="No key starts with that" text="Capitals count." />
  ) : (
    <EmptyState
      icon={Database}
      title="The store is empty"
      text="It holds small texts by key, which every session of this project can read and change."
    />
  );
  return (
    <PageFrame
      title="Store"
      narrow
      subtitle={
        <Link
          href={`/projects/${projectId}`}
          prefetch={false}
          className="flex w-fit max-w-full items-center text-xs hover:text-ink"
        >
          <ChevronLeft className="-ml-1 size-3.5" />
          <span className="truncate">{project?.name ?? 'The project'}</span>
        </Link>
      }
      actions={
        mayAdd && (
          <Button
            variant="primary"
            icon={Plus}
            onClick={() => openDialog(<EntryDialog projectId={projectId} />)}
          >
            Add a key
          </Button>
        )
      }
    >
      <div className="grid grid-cols-1 gap-3">
        <Input
          type="search"
          aria-label="Keys that start with"
          placeholder="Keys that start with…"
          maxLength={LIMITS.storeKeyChars}
          value={typed}
          onChange={({ target }) => {
            setTyped(target.value);
            setQuery({ prefix: target.value });
          }}
        />
        <List query={entries} label="Keys" empty={empty}>
          {(entry) => <EntryRow key={entry.key} projectId={projectId} entry={entry} />}
        </List>
        <NextPage query={entries}>Show more keys</NextPage>
      </div>
    </PageFrame>
  );
}
