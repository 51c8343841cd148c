// A list in a card, with its loading, failed and empty states, and the button for its next page.
import type { UseInfiniteQueryResult } from '@tanstack/react-query';
import type { ComponentProps, ReactNode } from 'react';
import { Button } from './button';
import { ErrorNote, Loaded } from './states';

interface ListProps<Item> {
  /** Of the items, or of an answer that has them. */
  query: ComponentProps<typeof Loaded<Item[] | { items: Item[] }>>['query'];
  label?: string;
  empty: ReactNode;
  /** Gives an `li` with a key. */
  children: (item: Item) => ReactNode;
}

export function List<Item>({ query, label, empty, children }: ListProps<Item>): ReactNode {
  return (
    <Loaded query={query}>
      {(data) => {
        const items = Array.isArray(data) ? data : data.items;
        return items.length === 0 ? (
          empty
        ) : (
          <ul aria-label={label} className="card divide-y overflow-hidden">
            {items.map((item) => children(item))}
          </ul>
        );
      }}
    </Loaded>
  );
}

export function NextPage({
  query,
  children,
}: {
  query: UseInfiniteQueryResult;
  children: string;
}): ReactNode {
  return (
    <>
      {query.isFetchNextPageError && <ErrorNote error={query.error} />}
      {query.hasNextPage && (
        <Button
          busy={query.isFetchingNextPage}
          onClick={() => void query.fetchNextPage()}
          className="mx-auto"
        >
          {children}
        </Button>
      )}
    </>
  );
}
