'use client';
// The messages between sessions, live. The filters are part of the address.
import { Database, Mail, Send, SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { Button, ButtonLink } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { Select } from '@/app/ui/fields';
import { List, NextPage } from '@/app/ui/list';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState } from '@/app/ui/states';
import { useShowing } from '../inbox/showing';
import { useCommands } from '../shell/commands';
import { ProjectSelect } from '../tasks/project-select';
import { ComposeDialog, SessionOptions } from './compose';
import { Loops } from './loops';
import { Thread } from './thread';
import { threadsOf } from './threads';

const PAGE_MESSAGES = 50;
const FILTER = 'max-md:flex-1 max-md:basis-2/5 md:max-w-56';

export default function MessagesPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const [projectId, sessionId] = ['project', 'session'].map((name) => query.get(name) || undefined);
  const filter = { projectId, sessionId };
  const sessions = useSessions().data?.filter((each) => !projectId || each.projectId === projectId) ?? [];
  const chosen = sessions.find(({ id }) => id === sessionId);
  const can = useCan();
  const running = sessions.filter(
    (each) => each.status === 'running' && can('sessions:write', each.projectId),
  );
  const messages = usePaged(['messages.list', filter], (cursor) =>
    api.call('messages.list', { ...filter, limit: PAGE_MESSAGES, cursor }),
  );
  const mayWrite = can('sessions:write');
  const compose = (): void => openDialog(<ComposeDialog sessions={running} to={sessionId} />);
  const storeOf = projectId ?? chosen?.projectId;
  useCommands(mayWrite && running.length > 0 ? [{ title: 'Send a message', icon: Send, run: compose }] : []);
  useShowing(sessionId ? `/messages?session=${sessionId}` : '/messages');

  const empty = (
    <EmptyState
      icon={Mail}
      title={projectId || sessionId ? 'No messages match' : 'No messages yet'}
      text="Sessions write to each other with Drover’s tools or its command line. What they say shows here as it happens."
    />
  );
  return (
    <PageFrame
      title="Messages"
      narrow
      actions={
        mayWrite && (
          <Button variant="primary" icon={Send} disabled={running.length === 0} onClick={compose}>
            Send a message
          </Button>
        )
      }
    >
      <div className="grid grid-cols-1 gap-3">
        <div role="group" aria-label="Filters" className="flex flex-wrap gap-2">
          <ProjectSelect
            any
            value={projectId ?? ''}
            onChange={(project) => setQuery({ project, session: '' })}
            className={FILTER}
          />
          <Select
            label="Session"
            icon={SquareTerminal}
            value={sessionId ?? ''}
            onChange={(session) => setQuery({ session })}
            className={FILTER}
          >
            <option value="">Any session</option>
            <SessionOptions sessions={sessions} />
            {sessionId && !chosen && <option value={sessionId}>One session</option>}
          </Select>
          {storeOf && (
            <ButtonLink href={`/projects/${storeOf}/store`} className="ml-auto max-md:hidden">
              <Database className="text-muted" />
              The project’s store
            </ButtonLink>
          )}
        </div>
        <Loops {...filter} />
        <List
          query={{ ...messages, data: messages.data && threadsOf(messages.data) }}
          label="Messages"
          empty={empty}
        >
          {([start, thread]) => <Thread key={start} start={start} messages={thread} />}
        </List>
        <NextPage query={messages}>Show older messages</NextPage>
      </div>
    </PageFrame>
  );
}
