// Who else has a session open. With nobody, it shows nothing.
import { Eye, Keyboard } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { socket } from '@/app/client/socket';
import type { Present } from '@/lib/contracts/shares';
import type { ServerEvents } from '@/lib/socket-events';

const NAMES_SHOWN = 3;

/** The server tells when this page attaches, and at every change. */
function usePeopleIn(id: string): Present[] {
  const [people, setPeople] = useState<Present[]>([]);
  useEffect(() => {
    const onPresence: ServerEvents['presence'] = (now) => {
      if (now.sessionId === id) setPeople(now.people);
    };
    const forget = (): void => setPeople([]);
    socket.on('presence', onPresence).on('disconnect', forget);
    return () => void socket.off('presence', onPresence).off('disconnect', forget);
  }, [id]);
  return people;
}

const describe = ({ name, mayType }: Present): string => `${name} (${mayType ? 'can type' : 'watching'})`;

export function OthersPresent({ sessionId }: { sessionId: string }): ReactNode {
  const me = useRead('auth.me', {}).data;
  const others = usePeopleIn(sessionId).filter(({ userId }) => me && userId !== me.id);
  if (others.length === 0) return null;
  const text = `Also here: ${others.map(describe).join(', ')}`;
  return (
    <span role="status" aria-label={text} title={text} className="flex shrink-0 items-center gap-1">
      {others.slice(0, NAMES_SHOWN).map(({ userId, name, mayType }) => (
        <span
          key={userId}
          className="flex h-5.5 items-center gap-1 rounded-full bg-accent/12 px-2 font-medium text-accent-ink @max-2xl:not-first:hidden"
        >
          {mayType ? <Keyboard className="size-3" /> : <Eye className="size-3" />}
          <span className="max-w-24 truncate @max-sm:sr-only">{name}</span>
        </span>
      ))}
      {others.length > 1 && <span className="@2xl:hidden">+{others.length - 1}</span>}
      {others.length > NAMES_SHOWN && <span className="@max-2xl:hidden">+{others.length - NAMES_SHOWN}</span>}
    </span>
  );
}
