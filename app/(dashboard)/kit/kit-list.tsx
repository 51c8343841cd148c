// The list that each kind is shown in, with a filter once it is long.
import { useState, type ComponentProps, type ReactNode } from 'react';
import { Input } from '@/app/ui/fields';
import { Section } from '@/app/ui/page-frame';
import { EmptyState, Loaded, Nothing } from '@/app/ui/states';
import type { Switched } from '@/lib/contracts/kit';

/** A shorter list is taken in at a glance. */
const FILTER_FROM_ITEMS = 12;

export function Rows<Item extends Switched>({
  items,
  children,
}: {
  items: Item[];
  children: (item: Item) => ReactNode;
}): ReactNode {
  const [typed, setTyped] = useState('');
  const canFilter = items.length >= FILTER_FROM_ITEMS;
  const wanted = canFilter ? typed.trim().toLowerCase() : '';
  const shown = items.filter(({ name, description }) =>
    `${name} ${description}`.toLowerCase().includes(wanted),
  );
  return (
    <>
      {canFilter && (
        <Input
          type="search"
          aria-label="Filter"
          placeholder="Filter"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
      {shown.length > 0 ? (
        <ul className="card divide-y">{shown.map(children)}</ul>
      ) : (
        <Nothing>Nothing matches.</Nothing>
      )}
    </>
  );
}

interface KitListProps<Item> {
  title: string;
  query: ComponentProps<typeof Loaded<{ items: Item[] }>>['query'];
  /** They are the main thing while there is no item. */
  actions: (variant?: 'primary') => ReactNode;
  empty: ComponentProps<typeof EmptyState>;
  children: (item: Item) => ReactNode;
}

export function KitList<Item extends Switched>({
  title,
  query,
  actions,
  empty,
  children,
}: KitListProps<Item>): ReactNode {
  return (
    <Loaded query={query}>
      {({ items }) =>
        items.length > 0 ? (
          <Section title={title} count={items.length} actions={actions()}>
            <Rows items={items}>{children}</Rows>
          </Section>
        ) : (
          <EmptyState {...empty}>{actions('primary')}</EmptyState>
        )
      }
    </Loaded>
  );
}
