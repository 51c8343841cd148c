// The bar over a session in which the user cannot type.
import { Eye } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Note } from '@/app/ui/states';
import type { Session } from '@/lib/contracts/sessions';
import { useSessionRights } from './rights';

export function WatchNote({ session }: { session: Session }): ReactNode {
  const { watches, ownerName } = useSessionRights(session);
  const isViewer = useRead('auth.me', {}).data?.role === 'viewer';
  if (!watches) return null;
  return (
    <Note bar icon={Eye}>
      Watch only.{' '}
      <span className="text-muted">
        {isViewer ? 'The viewer role cannot type.' : `To type here, ask ${ownerName ?? 'its owner'}.`}
      </span>
    </Note>
  );
}
