// One message, drawn by its role. It renders again only when it, or something nested in it, changes.
import { Unplug } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { Message } from '@/lib/contracts/messages';
import { Markdown } from '../markdown/markdown';
import { useText } from '../state/context';
import type { Arrangement } from '../state/rows';
import { ApprovalCard } from './approval-card';
import { Notice, Plan, Thinking } from './asides';
import { ToolCard } from './tool-card';
import { UserMessage } from './user-message';

function Answer({ message }: { message: Message }): ReactNode {
  return (
    <>
      <Markdown text={useText(message)} />
      {message.status === 'failed' && (
        <p className="mt-1 flex items-center gap-1.5 text-xs text-muted">
          <Unplug className="size-3.5" />
          This answer was cut off
        </p>
      )}
    </>
  );
}

interface RowProps {
  message: Message;
  partner?: Message;
  isLastError: boolean;
  opensTurn: boolean;
  /** The order of the message that the chat was opened at. */
  sought?: number;
  /** Only for a call with a subagent, since it is new after each change. */
  nested?: Arrangement;
}

function holds(message: Message, order: number | undefined, nested: Arrangement | undefined): boolean {
  if (order === undefined) return false;
  return (
    message.order === order ||
    !!nested?.children.get(message.id)?.some((child) => holds(child, order, nested))
  );
}

function Content({ message, partner, isLastError, opensTurn, sought, nested }: RowProps): ReactNode {
  const { role, tool, approval, plan } = message;
  const startsOpen = holds(message, sought, nested);
  if (role === 'user') return <UserMessage message={message} opensTurn={opensTurn} />;
  if (role === 'thinking') return <Thinking message={message} startsOpen={startsOpen} />;
  if (role === 'notice')
    return <Notice message={message} startsOpen={startsOpen} isLastError={isLastError} />;
  if (plan) return <Plan steps={plan} />;
  if (approval) return <ApprovalCard message={message} request={approval} tool={partner?.tool} />;
  if (!tool) return <Answer message={message} />;
  const steps = nested?.children.get(message.id) ?? [];
  return (
    <ToolCard {...{ message, tool, startsOpen }} approval={partner?.approval} steps={steps.length}>
      {nested && steps.map((step) => rowOf(step, nested, sought))}
    </ToolCard>
  );
}

const MessageRow = memo(function MessageRow(props: RowProps): ReactNode {
  const { message, partner, sought } = props;
  const isSought = sought !== undefined && [message.order, partner?.order].includes(sought);
  return (
    <div
      data-role={message.role}
      data-sought={isSought || undefined}
      className="rounded-lg data-sought:bg-accent/6 data-sought:ring-6 data-sought:ring-accent/6 [[data-role=tool]+&]:data-[role=tool]:-mt-1"
    >
      <Content {...props} />
    </div>
  );
});

export function rowOf(message: Message, arrangement: Arrangement, sought: number | undefined): ReactNode {
  const { id } = message;
  return (
    <MessageRow
      key={id}
      message={message}
      partner={arrangement.partners.get(id)}
      isLastError={arrangement.lastErrorId === id}
      opensTurn={arrangement.prompts.get(message.turnId) === message}
      sought={sought}
      nested={arrangement.children.has(id) ? arrangement : undefined}
    />
  );
}
