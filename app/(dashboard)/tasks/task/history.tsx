// What has happened to a task, newest first.
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { usePaged } from '@/app/client/paged';
import { List, NextPage } from '@/app/ui/list';
import { Nothing } from '@/app/ui/states';
import { EventRow } from '../../activity/event-row';

export function History({ id }: { id: string }): ReactNode {
  const history = usePaged(['tasks.history', { id }], (cursor) => api.call('tasks.history', { id, cursor }));
  return (
    <>
      <List query={history} label="History" empty={<Nothing>Nothing has happened to it yet.</Nothing>}>
        {(event) => <EventRow key={event.id} event={event} pronoun />}
      </List>
      <NextPage query={history}>Show older events</NextPage>
    </>
  );
}
