// The top of the inbox, on Home.
import type { ReactNode } from 'react';
import { ButtonLink } from '@/app/ui/button';
import { Section } from '@/app/ui/page-frame';
import { InboxList } from '../inbox/inbox-list';
import { useInbox } from '../inbox/use-inbox';

/** More would push the start box off the screen. */
const ROWS = 5;

export function NeedsYou(): ReactNode {
  const items = useInbox().data ?? [];
  if (items.length === 0) return null;
  return (
    <Section title="Needs you" count={items.length}>
      <InboxList items={items.slice(0, ROWS)} />
      {items.length > ROWS && <ButtonLink href="/inbox">{items.length - ROWS} more in the inbox</ButtonLink>}
    </Section>
  );
}
