'use client';
// The inbox: everything that needs the user.
import { Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { askToConfirm } from '@/app/ui/ask';
import { PageFrame } from '@/app/ui/page-frame';
import { EmptyState, Loaded } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { InboxItem } from '@/lib/contracts/inbox';
import { count } from '@/lib/format';
import { InboxList } from './inbox-list';
import { PushOffer } from './push-offer';
import { settle, useInbox } from './use-inbox';

async function dismissAll(items: InboxItem[]): Promise<void> {
  const run = (): Promise<void> => settle('inbox.dismiss', items);
  const questions = items.filter(({ kind }) => kind === 'waiting').length;
  if (questions === 0) return run();
  const text = `That includes ${count(questions, 'unanswered question')}. A session keeps waiting for its answer, but will not call you about it again.`;
  askToConfirm({ title: 'Dismiss all?', text, action: 'Dismiss all', run });
}

export default function InboxPage(): ReactNode {
  const inbox = useInbox();
  const items = inbox.data ?? [];
  return (
    <PageFrame
      title="Inbox"
      narrow
      actions={items.length > 0 && <WorkButton work={() => dismissAll(items)}>Dismiss all</WorkButton>}
    >
      <Loaded query={inbox}>
        {() => (
          <>
            {items.length > 0 ? (
              <InboxList items={items} />
            ) : (
              <EmptyState
                icon={Inbox}
                title="Nothing needs you"
                text="Questions, finished turns and failures arrive here, and leave once you have dealt with them."
              />
            )}
            <PushOffer />
          </>
        )}
      </Loaded>
    </PageFrame>
  );
}
