// An approval in the inbox: the whole of what is asked for, letter by letter, with Allow and Deny.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { WorkButton } from '@/app/ui/work-button';
import { visibleLines } from '../review/visible-text';

export function InboxApproval({ id, body }: { id: string; body: string }): ReactNode {
  const approval = useRead('approvals.list', {}).data?.items.find((each) => each.id === id);
  const mayDecide = useCan()('approvals:write');
  const [yes, no] = approval?.kind === 'question' ? ['Yes', 'No'] : ['Allow', 'Deny'];
  const subject =
    approval && approval.kind !== 'question' && body.endsWith(approval.title) ? approval.title : '';
  return (
    <div className="flex gap-x-3 gap-y-2 max-md:flex-col md:items-start">
      <div className="min-w-0 flex-1 self-start wrap-anywhere whitespace-pre-wrap max-md:w-full">
        <p>
          {visibleLines(body.slice(0, body.length - subject.length))}
          {subject && <code className="text-xs">{visibleLines(subject)}</code>}
        </p>
        {approval && !body.includes(approval.detail) && (
          <pre
            tabIndex={0}
            className="relative mt-1.5 max-h-32 overflow-y-auto rounded-md border bg-surface px-2.5 py-1.5 text-xs leading-5 whitespace-pre-wrap"
          >
            {visibleLines(approval.detail)}
          </pre>
        )}
      </div>
      {mayDecide && (
        <div key={id} className="flex gap-2 *:relative *:min-w-20 max-md:-mr-12 max-md:*:grow md:-mt-4">
          <WorkButton work={() => change('approvals.decide', { id, decision: 'deny' })}>{no}</WorkButton>
          <WorkButton variant="primary" work={() => change('approvals.decide', { id, decision: 'allow' })}>
            {yes}
          </WorkButton>
        </div>
      )}
    </div>
  );
}
