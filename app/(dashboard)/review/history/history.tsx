// A workspace's past: its checkpoints and its commits, each leading to its diff.
import { useInfiniteQuery } from '@tanstack/react-query';
import { Bot, Flag, GitCommitHorizontal, History as HistoryIcon, RotateCcw, Undo2 } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { askToConfirm } from '@/app/ui/ask';
import { List, NextPage } from '@/app/ui/list';
import { Menu } from '@/app/ui/menu';
import { Section } from '@/app/ui/page-frame';
import { EmptyState } from '@/app/ui/states';
import { Age, Badge } from '@/app/ui/text';
import type { Checkpoint } from '@/lib/contracts/checkpoints';
import type { Page } from '@/lib/contracts/common';
import type { Commit } from '@/lib/contracts/git';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { shortName } from '../../workspaces/naming';
import { LineCounts } from '../file-marks';
import { offerUndo } from '../git/staging';
import { changesAddress } from '../view';
import { visible } from '../visible-text';
import { CHECKPOINT_NAMES } from './checkpoint-names';

const PAGE_ITEMS = 30;
/** A commit made in a terminal causes no event. */
const POLL_MS = 5000;
const ROW = 'relative flex min-h-13 items-center gap-3 px-3 py-1.5 has-[a:hover]:bg-hover';
const ICONS = { start: Flag, turn: Bot, discard: Undo2, rollback: RotateCcw };

interface PagedProps<Item> {
  queryKey: unknown[];
  load: (page: { limit: number; cursor?: string }) => Promise<Page<Item>>;
  empty: ReactNode;
  children: (item: Item) => ReactNode;
}

function Paged<Item>({ queryKey, load, empty, children }: PagedProps<Item>): ReactNode {
  const query = useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => load({ limit: PAGE_ITEMS, cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    staleTime: 0,
    refetchInterval: ({ state }) => state.data?.pages.length === 1 && POLL_MS,
  });
  return (
    <>
      <List query={query} empty={<div className="card flex">{empty}</div>}>
        {children}
      </List>
      <NextPage query={query}>Show older</NextPage>
    </>
  );
}

function CommitRow({ workspace: { id, base }, commit }: { workspace: Workspace; commit: Commit }): ReactNode {
  return (
    <li className={ROW}>
      <GitCommitHorizontal className={commit.ahead ? 'text-accent-ink' : 'text-muted'} />
      <div className="min-w-0 flex-1">
        <Link
          prefetch={false}
          href={changesAddress(id, { scope: 'commit', ref: commit.id })}
          className="stretched block truncate font-medium"
        >
          {visible(commit.subject) || 'No message'}
        </Link>
        <div className="truncate text-xs text-muted">
          <code>{commit.id.slice(0, 7)}</code> · {visible(commit.author)} ·{' '}
          <Age since={commit.createdAt} suffix=" ago" />
        </div>
      </div>
      {commit.ahead && base && <Badge>Not in {shortName(base)}</Badge>}
    </li>
  );
}

function CheckpointRow({ id, checkpoint }: { id: string; checkpoint: Checkpoint }): ReactNode {
  const { id: checkpointId, kind, diff, sessionId, createdAt } = checkpoint;
  const canWrite = useCan()('workspaces:write');
  const sessions = useSessions().data ?? [];
  const session = sessions.find((each) => each.id === sessionId);
  const isWorking = sessions.some(
    (each) => each.workspaceId === id && each.status === 'running' && each.activity === 'working',
  );
  const Icon = ICONS[kind];

  function rewrite(
    name: 'checkpoints.rollBack' | 'checkpoints.undo',
    action: string,
    text: string,
    done: string,
  ): void {
    askToConfirm({
      title: `${action}?`,
      text: `${text} Commits stay as they are, and you can undo this.${isWorking ? ' A session is still working here, and may write over it.' : ''}`,
      action,
      run: async () => offerUndo(done, id, (await change(name, { id, checkpointId })).checkpointId),
    });
  }
  const rollBack = {
    title: 'Roll back to here',
    icon: RotateCcw,
    run: () =>
      rewrite(
        'checkpoints.rollBack',
        'Roll back',
        'Every file goes back to how it was at this checkpoint.',
        'Rolled back',
      ),
  };
  const undo = {
    title: 'Undo its files only',
    icon: Undo2,
    run: () =>
      rewrite(
        'checkpoints.undo',
        `Undo ${count(diff.files, 'file')}`,
        'The files that this changed go back to how they were before it, without any later edits.',
        `Put ${count(diff.files, 'file')} back`,
      ),
  };

  return (
    <li className={ROW}>
      <Icon className="text-muted" />
      <div className="min-w-0 flex-1">
        {diff.files > 0 ? (
          <Link
            prefetch={false}
            href={changesAddress(id, { scope: 'checkpoint', ref: checkpointId })}
            className="stretched block truncate font-medium"
          >
            {CHECKPOINT_NAMES[kind]}
          </Link>
        ) : (
          <div className="truncate font-medium">{CHECKPOINT_NAMES[kind]}</div>
        )}
        <div className="truncate text-xs text-muted">
          <Age since={createdAt} suffix=" ago" />
          {diff.files > 0 && ` · ${count(diff.files, 'file')}`}
          {session && ` · ${session.name}`}
        </div>
      </div>
      <LineCounts {...diff} />
      {canWrite && (
        <Menu label="Checkpoint actions" groups={[diff.files > 0 ? [rollBack, undo] : [rollBack]]} />
      )}
    </li>
  );
}

export function History({ workspace }: { workspace: Workspace }): ReactNode {
  const { id } = workspace;
  return (
    <div className="grid grid-cols-1 items-start gap-6 @3xl:grid-cols-2">
      <Section title="Checkpoints">
        <Paged
          queryKey={['checkpoints.list', id]}
          load={(page) => api.call('checkpoints.list', { id, ...page })}
          empty={
            <EmptyState
              icon={HistoryIcon}
              title="No checkpoints yet"
              text="One is taken each time an agent ends a turn that changed files. You can roll back to any."
            />
          }
        >
          {(checkpoint) => <CheckpointRow key={checkpoint.id} id={id} checkpoint={checkpoint} />}
        </Paged>
      </Section>
      <Section title="Commits">
        <Paged
          queryKey={['git.log', id]}
          load={(page) => api.call('git.log', { id, ...page })}
          empty={
            <EmptyState
              icon={GitCommitHorizontal}
              title="No commits yet"
              text="Make the first one under Changes."
            />
          }
        >
          {(commit) => <CommitRow key={commit.id} workspace={workspace} commit={commit} />}
        </Paged>
      </Section>
    </div>
  );
}
