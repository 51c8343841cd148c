// Allow and Deny on an inbox item, under the whole of what is asked for.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { WorkButton } from '@/app/ui/work-button';
import { visibleLines } from '../review/visible-text';

export function ApprovalButtons({ id, said }: { id: string; said: string }): ReactNode {
  const approval = useRead('approvals.list', {}).data?.items.find((each) => each.id === id);
  if (!useCan()('approvals:write') || !approval) return null;
  const [yes, no] = approval.kind === 'question' ? ['Yes', 'No'] : ['Allow', 'Deny'];
  const { detail } = approval;
  // The item's own text may be cut short, by the server or by the page.
  const isSaid = said.includes(detail) && detail.length < 80 && visibleLines(detail) === detail;
  return (
    <>
      {!isSaid && (
        <pre
          tabIndex={0}
          className="relative mt-1.5 max-h-32 overflow-y-auto rounded-md border bg-surface px-2.5 py-1.5 text-xs leading-5 wrap-anywhere whitespace-pre-wrap"
        >
          {visibleLines(detail)}
        </pre>
      )}
      <div className="mt-2 flex gap-2 *:relative *:min-w-20 max-md:*:grow">
        <WorkButton work={() => change('approvals.decide', { id, decision: 'deny' })}>{no}</WorkButton>
        <WorkButton variant="primary" work={() => change('approvals.decide', { id, decision: 'allow' })}>
          {yes}
        </WorkButton>
      </div>
    </>
  );
}
