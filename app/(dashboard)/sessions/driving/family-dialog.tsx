// Who has started a session, and whom it has started.
import type { ReactNode } from 'react';
import { useSession, useSessions } from '@/app/client/queries';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Section } from '@/app/ui/page-frame';
import { Nothing, Skeleton } from '@/app/ui/states';
import { descendantsOf } from '../family';
import { SessionList } from '../session-list';
import { byUrgency } from '../session-state';

function Parent({ id }: { id: string }): ReactNode {
  const { session, error } = useSession(id);
  if (session) return <SessionList sessions={[session]} onOpen={closeDialog} />;
  return error ? <Nothing>{error.message}</Nothing> : <Skeleton rows={1} />;
}

export function FamilyDialog({ id }: { id: string }): ReactNode {
  const parentId = useSession(id).session?.parentId;
  const below = byUrgency(descendantsOf(id, useSessions().data ?? []));
  return (
    <Dialog title="Parent and children" wide>
      <div className="grid grid-cols-1 gap-5">
        {parentId && (
          <Section title="Started by">
            <Parent id={parentId} />
          </Section>
        )}
        <Section title="Has started" count={below.length || undefined}>
          {below.length > 0 ? (
            <SessionList sessions={below} under={id} onOpen={closeDialog} />
          ) : (
            <Nothing>No other session.</Nothing>
          )}
        </Section>
      </div>
    </Dialog>
  );
}
