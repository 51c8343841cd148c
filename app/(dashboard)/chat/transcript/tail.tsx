// What follows the last message: the one on its way, the sign of work, or a way to begin.
import { LoaderCircle, MessageSquare } from 'lucide-react';
import dynamic from 'next/dynamic';
import type { ReactNode } from 'react';
import { useAgent } from '@/app/client/queries';
import { EmptyState } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import type { Session } from '@/lib/contracts/sessions';
import { useSending } from '../../sessions/outbox/sender';
import { useOutbox } from '../../sessions/outbox/store';
import { useChat, useFollowing } from '../state/context';
import { type Arrangement, isMessage, isPending } from '../state/rows';
import { RetryButton } from './asides';
import { Bubble } from './user-message';

const FirstRun = dynamic(async () => (await import('../../providers/first-run')).FirstRun);

export function Tail({ session, arrangement }: { session: Session; arrangement: Arrangement }): ReactNode {
  const { rows, queued, lastErrorId } = arrangement;
  const chat = useChat(session.id);
  const agent = useAgent(session.agent, session.nodeId);
  const sendingId = useSending((bySession) => bySession[session.id]);
  const sending = useOutbox(({ messages }) =>
    messages.find(({ id, delayed }) => id === sendingId && !delayed),
  );
  const messages = [...rows.filter(isMessage), ...queued];
  const isOnItsWay = sending && !messages.some(({ messageId }) => messageId === sending.id);
  const turn = useFollowing(
    ({ thread }) => thread?.turns[messages.findLast((each) => each.turnId)?.turnId ?? ''],
  );
  const lacksModel = agent?.chat?.protocol === 'pi' && chat?.offers?.models.length === 0;

  return (
    <>
      {isOnItsWay && (
        <div className="pt-2">
          <Bubble text={sending.text} faint />
        </div>
      )}
      {chat?.busy && !session.unreachable && !messages.some(isPending) && (
        <p className="flex items-center gap-2 text-sm text-muted">
          <LoaderCircle className="size-3.5 animate-spin text-accent-ink" />
          {turn?.status === 'running' ? (
            <span>
              Working · <Age since={turn.startedAt} />
            </span>
          ) : (
            'Working'
          )}
        </p>
      )}
      {!lastErrorId && (
        <div className="text-sm empty:hidden">
          <RetryButton label={queued.length > 0 ? 'Send the queued messages' : 'Continue'} />
        </div>
      )}
      {lacksModel && (
        <div className="text-sm">
          <FirstRun always />
        </div>
      )}
      {messages.length === 0 && !isOnItsWay && !chat?.busy && !lacksModel && (
        <EmptyState
          icon={MessageSquare}
          title={`What should ${agent?.name ?? 'the agent'} do?`}
          text="Type @ to mention a file, or / for a command."
        />
      )}
    </>
  );
}
