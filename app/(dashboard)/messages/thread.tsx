// A message with the replies to it.
import { ArrowRight, Reply } from 'lucide-react';
import { useState, useSyncExternalStore, type ReactNode } from 'react';
import { useCan } from '@/app/client/permissions';
import { useProject, useRead } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { LongText } from '@/app/ui/long-text';
import { Mark } from '@/app/ui/mark';
import { Age, Badge, everySecond } from '@/app/ui/text';
import type { SessionMessage } from '@/lib/contracts/session-messages';
import { SessionLink } from '../sessions/session-link';
import { ReplyDialog } from './compose';
import { standingOf } from './standing';

const REPLIES_SHOWN = 3;

function Party({ sessionId, name }: SessionMessage['from']): ReactNode {
  if (!sessionId) return <span className="truncate font-medium">{name}</span>;
  return (
    <SessionLink id={sessionId} title={name} className="truncate font-medium hover:underline">
      {name}
    </SessionLink>
  );
}

interface MessageProps {
  message: SessionMessage;
  thread: SessionMessage[];
  /** Where it is, for the first of a thread. */
  place?: string;
}

function Message({ message, thread, place }: MessageProps): ReactNode {
  const { from, to, replyBy, replyId } = message;
  const isPast = useSyncExternalStore(
    everySecond,
    () => replyBy !== null && Date.parse(replyBy) <= Date.now(),
  );
  const reply = thread.find(({ id }) => id === replyId);
  const mayReply = useCan()('sessions:write', message.projectId) && from.sessionId !== null;
  return (
    <article aria-label={`From ${from.name} to ${to.name}`} className="grid grid-cols-1 gap-1">
      <div className="flex h-6 items-center gap-1.5">
        <Party {...from} />
        <ArrowRight className="size-3.5 text-muted" />
        <Party {...to} />
        {replyBy && (
          <span className="flex max-sm:hidden">
            <Badge>Request</Badge>
          </span>
        )}
        <span className="ml-auto flex shrink-0 gap-1 pl-2 text-xs text-muted">
          {place && <span className="max-w-40 truncate max-sm:hidden">{place} ·</span>}
          <Age since={message.createdAt} />
        </span>
        {mayReply ? (
          <IconButton
            icon={Reply}
            label={`Reply to ${from.name}`}
            onClick={() => openDialog(<ReplyDialog message={message} />)}
          />
        ) : (
          <span className="w-control shrink-0" />
        )}
      </div>
      <LongText text={message.text} className="pr-2" />
      <p className="flex flex-wrap gap-x-3 gap-y-1 pr-2 empty:hidden">
        {standingOf(message, reply, isPast).map((mark) => (
          <Mark key={mark.text} {...mark} />
        ))}
      </p>
    </article>
  );
}

export function Thread({ start, messages }: { start: string; messages: SessionMessage[] }): ReactNode {
  const [whole, setWhole] = useState(false);
  // What the oldest one answers may be on a page that has not been read, or outside the filter.
  const isCut = messages[0]?.id !== start;
  const fetched = useRead('messages.get', { id: start }, { enabled: isCut }).data;
  const thread = isCut && fetched ? [fetched, ...messages] : messages;
  const [first, ...replies] = thread;
  const project = useProject(first?.projectId ?? '');
  const shown = whole ? replies : replies.slice(-REPLIES_SHOWN);
  return (
    <li className="grid grid-cols-1 gap-3 py-3 pr-1.5 pl-3.5">
      {first && <Message message={first} thread={thread} place={project?.name} />}
      {replies.length > 0 && (
        <div className="ml-0.5 grid grid-cols-1 gap-3 border-l-2 pl-3">
          {shown.length < replies.length && (
            <Button variant="ghost" onClick={() => setWhole(true)} className="-ml-2 w-fit">
              Show {replies.length - shown.length} earlier
            </Button>
          )}
          {shown.map((reply) => (
            <Message key={reply.id} message={reply} thread={thread} />
          ))}
        </div>
      )}
    </li>
  );
}
