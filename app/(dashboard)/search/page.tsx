'use client';
// Searches the messages of every chat. The words and filters are part of the address.
import { Folder, MessagesSquare, SearchX, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import { useNameOnMachine } from '@/app/client/machines';
import { usePaged } from '@/app/client/paged';
import { useProjects, useSession } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Input, Select } from '@/app/ui/fields';
import { List, NextPage } from '@/app/ui/list';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState } from '@/app/ui/states';
import { LIMITS } from '@/lib/limits';
import { HitRow } from './hit-row';

const PAGE_HITS = 30;
/** A pause in typing. */
const PAUSE_MS = 200;

interface Search {
  query: string;
  projectId?: string;
  sessionId?: string;
}

function Hits({ search }: { search: Search }): ReactNode {
  const hits = usePaged(
    ['chats.search', search],
    async (cursor, signal) => {
      if (!cursor) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      return api.call('chats.search', { ...search, limit: PAGE_HITS, cursor }, { signal });
    },
    { keepsLast: true, staleTime: 0 },
  );
  return (
    <>
      <List
        query={hits}
        label="Messages"
        empty={
          <EmptyState
            icon={SearchX}
            title="No message matches"
            text="Every word must be there. Try fewer, or only their beginnings."
          />
        }
      >
        {(hit) => <HitRow key={hit.messageId} hit={hit} />}
      </List>
      <NextPage query={hits}>Show older messages</NextPage>
    </>
  );
}

function OnlyIn({ id, clear }: { id: string; clear: () => void }): ReactNode {
  const name = useSession(id).session?.name ?? 'one chat';
  return (
    <Button title="Search all chats" onClick={clear} className="max-w-full md:max-w-64">
      <span className="truncate">Only in {name}</span>
      <X className="text-muted" />
    </Button>
  );
}

export default function SearchPage(): ReactNode {
  const [address, setAddress] = useAddressQuery();
  const [projectId, sessionId] = ['project', 'session'].map((name) => address.get(name) || undefined);
  const nameOnMachine = useNameOnMachine();
  const projects = useProjects().data ?? [];
  const query = address.get('q') ?? '';
  // The address follows a render later, which would move the caret.
  const [typed, setTyped] = useState<string>();

  return (
    <PageFrame title="Search chats" narrow>
      <div className="flex flex-wrap gap-2">
        <Input
          type="search"
          aria-label="Words to find"
          placeholder="Words to find"
          autoFocus
          maxLength={LIMITS.searchChars}
          value={typed ?? query}
          onChange={({ target }) => {
            setTyped(target.value);
            setAddress({ q: target.value });
          }}
          onBlur={() => setTyped(undefined)}
          className="grow basis-56"
        />
        {sessionId ? (
          <OnlyIn id={sessionId} clear={() => setAddress({ session: '' })} />
        ) : (
          <Select
            label="Project"
            icon={Folder}
            value={projectId ?? ''}
            onChange={(project) => setAddress({ project })}
            className="max-md:grow md:max-w-56"
          >
            <option value="">All projects</option>
            {projects.map(({ id, ...one }) => (
              <option key={id} value={id}>
                {nameOnMachine(one)}
              </option>
            ))}
          </Select>
        )}
      </div>
      {query.trim() ? (
        <Hits search={{ query: query.trim(), projectId, sessionId }} />
      ) : (
        <EmptyState
          icon={MessagesSquare}
          title="Find what was said"
          text="In any chat, on any branch, archived ones too."
        />
      )}
    </PageFrame>
  );
}
