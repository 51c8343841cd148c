// Every turn of a chat, on every branch: go to one, or fork from it.
import { useMutation, useQuery } from '@tanstack/react-query';
import { CornerDownRight, GitFork } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { ErrorNote, Loaded } from '@/app/ui/states';
import { Age, Badge } from '@/app/ui/text';
import { allPages } from '@/lib/client';
import { LIMITS } from '@/lib/limits';
import { useOpenSession } from '../../sessions/session-link';
import { type OpenChat, useChat } from '../state/context';
import { canFork, canMove, fork, move } from './moves';
import { layOut } from './tree';

const ROWS = 200;
const INDENT_PX = 18;
/** Deeper branches would leave no room for their titles. */
const MAX_INDENTS = 6;
const ROW =
  'flex min-h-control min-w-0 flex-1 items-center gap-2 rounded-md px-2 text-left enabled:hover:bg-hover';

function showCurrent(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'nearest' });
}

export function BranchesDialog({ open: { id, canManage, follower } }: { open: OpenChat }): ReactNode {
  const openSession = useOpenSession();
  const chat = useChat(id);
  const [shown, setShown] = useState(ROWS);
  const tree = useQuery({
    queryKey: ['chats.turns', { id }],
    queryFn: () => allPages((cursor) => api.call('chats.turns', { id, cursor, limit: LIMITS.pageItems })),
    select: layOut,
    gcTime: 0,
  });
  const act = useMutation({ mutationFn: (work: () => Promise<unknown>) => work(), onSuccess: closeDialog });
  const mayMove = canManage && !!chat && canMove(chat) && !act.isPending;
  const goTo = (turnId: string | null): void =>
    act.mutate(() => move(id, turnId).then(() => follower.open()));

  return (
    <Dialog title="Branches" wide>
      <p className="-mt-2 mb-3 text-muted">
        {chat?.busy
          ? 'You can go to another turn once this one has ended.'
          : 'Choose a turn to go on from there, or fork it into a new chat. Files stay as they are.'}
      </p>
      <Loaded query={tree}>
        {(rows) => (
          <ul className="-mx-2 max-h-[55dvh] overflow-y-auto overscroll-contain">
            <li className="flex">
              {rows.length > shown ? (
                <Button variant="ghost" onClick={() => setShown(shown + ROWS)}>
                  Show earlier turns
                </Button>
              ) : (
                <button
                  type="button"
                  disabled={!mayMove || !chat.lastTurnId}
                  onClick={() => goTo(null)}
                  className={classes(ROW, 'text-muted')}
                >
                  <span className="mx-1 size-2 rounded-full border border-muted" />
                  The start
                </button>
              )}
            </li>
            {rows.slice(-shown).map(({ turn, depth, branches }) => {
              const isCurrent = turn.id === chat?.lastTurnId;
              return (
                <li
                  key={turn.id}
                  ref={isCurrent ? showCurrent : undefined}
                  className="flex"
                  style={{ paddingLeft: Math.min(depth, MAX_INDENTS) * INDENT_PX }}
                >
                  <button
                    type="button"
                    disabled={!mayMove || isCurrent}
                    onClick={() => goTo(turn.id)}
                    className={classes(ROW, !turn.onPath && 'text-muted')}
                  >
                    {branches ? (
                      <CornerDownRight />
                    ) : (
                      <span
                        className={classes(
                          'mx-1 size-2 shrink-0 rounded-full',
                          turn.onPath ? 'bg-accent' : 'bg-line-strong',
                        )}
                      />
                    )}
                    <span className="truncate">{turn.title}</span>
                    {isCurrent && <Badge>Current</Badge>}
                    {turn.status === 'failed' && <span className="text-xs text-danger">Failed</span>}
                    <span className="ml-auto text-xs text-muted">
                      <Age since={turn.startedAt} />
                    </span>
                  </button>
                  {canManage && chat && canFork(chat, turn.id) && (
                    <IconButton
                      icon={GitFork}
                      label={`Fork from “${turn.title}”`}
                      disabled={act.isPending}
                      onClick={() => act.mutate(() => fork(id, turn.id).then(openSession))}
                    />
                  )}
                </li>
              );
            })}
          </ul>
        )}
      </Loaded>
      {act.error && (
        <div className="mt-3">
          <ErrorNote error={act.error} />
        </div>
      )}
    </Dialog>
  );
}
