// A phone's session title, which opens the list of the other sessions: those that need you first.
import { Check, ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSessions, useWorkspaces } from '@/app/client/queries';
import { closeDialog, Dialog, openDialog } from '@/app/ui/dialog';
import type { Session } from '@/lib/contracts/sessions';
import { familiesOf, membersOf } from '../family';
import { Indent } from '../indent';
import { Origin } from '../session-facts';
import { SessionLink } from '../session-link';
import { byUrgency, needingYou, stateOf } from '../session-state';
import { StateIcon } from '../state-icon';

function SwitcherDialog({ currentId }: { currentId: string }): ReactNode {
  const members = membersOf(familiesOf(byUrgency(useSessions().data ?? [])));
  const workspaces = useWorkspaces().data;
  const branchOf = ({ workspaceId }: Session): string | undefined =>
    workspaces?.find(({ id, isMain }) => id === workspaceId && !isMain)?.branch ?? undefined;
  return (
    <Dialog title="Switch session">
      <ul className="-mx-3 -mb-3 max-h-[70dvh] overflow-y-auto overscroll-contain">
        {members.map(({ session, depth }) => (
          <li key={session.id}>
            <SessionLink
              id={session.id}
              aria-current={session.id === currentId ? 'page' : undefined}
              onClick={closeDialog}
              className="flex min-h-13 items-center gap-3 rounded-md px-3 active:bg-hover"
            >
              <Indent depth={depth} />
              <StateIcon session={session} />
              <span className="grid min-w-0 flex-1 text-xs text-muted">
                <span className="truncate text-sm font-medium text-ink">{session.name}</span>
                {stateOf(session) === 'waiting' && session.activityMessage ? (
                  <span className="truncate text-attention">{session.activityMessage}</span>
                ) : (
                  <Origin session={session} branch={branchOf(session)} />
                )}
              </span>
              {session.id === currentId && <Check className="text-accent-ink" />}
            </SessionLink>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}

/** Its button covers the nearest positioned ancestor. */
export function SessionSwitcher({ session }: { session: Session }): ReactNode {
  const others = needingYou(useSessions().data ?? []).filter(({ id }) => id !== session.id).length;
  return (
    <div className="flex items-center gap-1 md:hidden">
      <p className="truncate text-sm font-medium text-ink">{session.name}</p>
      <ChevronDown className="size-3.5" />
      {others > 0 && (
        <span
          aria-hidden
          className="min-w-4 shrink-0 rounded-full bg-attention-fill px-1 text-center text-[11px] leading-4 font-semibold text-black"
        >
          {others}
        </span>
      )}
      <button
        type="button"
        aria-label={others > 0 ? `Switch session, ${others} needing you` : 'Switch session'}
        aria-haspopup="dialog"
        onClick={() => openDialog(<SwitcherDialog currentId={session.id} />)}
        className="absolute inset-x-0 top-1/2 h-11 -translate-y-1/2 rounded-md"
      />
    </div>
  );
}
