// The pairs of sessions that the loop limit has stopped, until a person steps in.
import { useQuery } from '@tanstack/react-query';
import { Repeat } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { Note } from '@/app/ui/states';
import { WorkButton } from '@/app/ui/work-button';
import type { DroverEvent } from '@/lib/contracts/events';
import { LIMITS } from '@/lib/limits';

/** What the limit counts. */
const DAY_MS = 86_400_000;
const STEPPING_IN = 'message.released,message.sent,session.prompted,session.input,input.queued';

const pairOf = ({ sessionId, data }: DroverEvent): string[] => [String(sessionId), String(data.toId)].sort();

async function stillHolds(loop: DroverEvent): Promise<boolean> {
  const pages = await Promise.all(
    pairOf(loop).map((sessionId) =>
      api.call('events.list', { sessionId, include: STEPPING_IN, actor: 'user', limit: 1 }),
    ),
  );
  return pages.every(({ items: [last] }) => !last || last.id < loop.id);
}

async function readLoops(projectId: string | undefined): Promise<DroverEvent[]> {
  const since = new Date(Date.now() - DAY_MS).toISOString();
  const { items } = await api.call('events.list', { include: 'message.looped', projectId, since });
  const latest = [...new Map(items.toReversed().map((loop) => [pairOf(loop).join(), loop])).values()];
  const holding = await Promise.all(latest.map(stillHolds));
  return latest.filter((_, index) => holding[index]);
}

export function Loops({ projectId, sessionId }: { projectId?: string; sessionId?: string }): ReactNode {
  // Under this name it is read again after an event of messages, and not after every event.
  const loops = useQuery({
    queryKey: ['messages.list', 'loops', projectId],
    queryFn: () => readLoops(projectId),
  });
  const listed = new Set(useSessions().data?.map(({ id }) => id));
  const can = useCan();
  return loops.data
    ?.filter((loop) => pairOf(loop).every((id) => listed.has(id)))
    .filter((loop) => !sessionId || pairOf(loop).includes(sessionId))
    .map((loop) => (
      <Note
        key={loop.id}
        tone="warning"
        icon={Repeat}
        actions={
          can('approvals:write', loop.projectId ?? undefined) && (
            <WorkButton work={() => change('messages.release', { id: String(loop.sessionId) })}>
              Let them go on
            </WorkButton>
          )
        }
      >
        {String(loop.data.name)} and {String(loop.data.to)} may be in a loop.{' '}
        <span className="text-muted">
          After {LIMITS.exchanges} messages in a day with no word from a person, more between them are
          refused.
        </span>
      </Note>
    ));
}
