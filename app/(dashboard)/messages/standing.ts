// How far a message has got.
import { Check, CircleDot, CircleX, Clock, Hourglass, TimerOff } from 'lucide-react';
import type { MarkProps } from '@/app/ui/mark';
import type { SessionMessage } from '@/lib/contracts/session-messages';

function deliveryOf({ prompt, problem, unread, delivery, to, replyTo }: SessionMessage): MarkProps[] {
  const marks: MarkProps[] = [];
  if (prompt === 'queued') marks.push({ icon: Clock, tone: 'plain', text: 'Queued for its prompt' });
  if (prompt === 'sent') marks.push({ icon: Check, tone: 'plain', text: 'Sent to its prompt' });
  if (prompt === 'failed')
    marks.push({ icon: CircleX, tone: 'danger', text: `Did not reach its prompt. ${problem ?? ''}` });
  else if (problem) marks.push({ icon: CircleX, tone: 'danger', text: problem });
  if (unread) marks.push({ icon: CircleDot, tone: 'plain', text: 'Unread' });
  else if (to.sessionId && !replyTo && (delivery === 'inbox' || prompt === 'failed'))
    marks.push({ icon: Check, tone: 'plain', text: 'Read' });
  return marks;
}

/** `reply` is its first, if that is at hand. */
export function standingOf(
  message: SessionMessage,
  reply: SessionMessage | undefined,
  isPast: boolean,
): MarkProps[] {
  const { replyBy, replyId, problem, late } = message;
  const marks = deliveryOf(message);
  const isOpen = replyBy !== null && !replyId && !problem;
  if (isOpen && !isPast) marks.push({ icon: Hourglass, tone: 'attention', text: 'Waiting for a reply' });
  else if (isOpen || reply?.late) marks.push({ icon: TimerOff, tone: 'danger', text: 'Timed out' });
  if (late) marks.push({ icon: Clock, tone: 'attention', text: 'Late' });
  return marks;
}
