// What has happened to a task, newest first.
import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Button } from '@/app/ui/button';
import { Loaded, Nothing } from '@/app/ui/states';
import { EventRow } from '../../activity/event-row';

export function History({ id }: { id: string }): ReactNode {
  const history = useInfiniteQuery({
    queryKey: ['tasks.history', { id }],
    queryFn: ({ pageParam }) => api.call('tasks.history', { id, cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
  });
  return (
    <>
      <Loaded query={history}>
        {(events) =>
          events.length === 0 ? (
            <Nothing>Nothing has happened to it yet.</Nothing>
          ) : (
            <ul aria-label="History" className="card divide-y">
              {events.map((event) => (
                <EventRow key={event.id} event={event} pronoun />
              ))}
            </ul>
          )
        }
      </Loaded>
      {history.hasNextPage && (
        <Button
          busy={history.isFetchingNextPage}
          onClick={() => void history.fetchNextPage()}
          className="mx-auto"
        >
          Show older events
        </Button>
      )}
    </>
  );
}
