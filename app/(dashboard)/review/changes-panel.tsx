'use client';
// A workspace's changes, live, for review. It fills a flex column of any width from 320 px.
import { useMemo, useState, type ReactNode } from 'react';
import { hasCode } from '@/app/client/api';
import { useCan } from '@/app/client/permissions';
import { refresh, useRead, useWorkspace } from '@/app/client/queries';
import { ErrorNote, Note, Skeleton } from '@/app/ui/states';
import type { OutputOf } from '@/lib/contracts';
import type { Comment } from '@/lib/contracts/review';
import type { Workspace } from '@/lib/contracts/workspaces';
import { count, someOf } from '@/lib/format';
import { Changes } from './changes';
import { NotARepository } from './no-changes';
import { useRemembered } from './remembered';
import { type Review, ReviewContext } from './review-context';
import { Toolbar } from './toolbar';
import { useWidth } from '@/app/client/use-width';
import type { View } from './view';
import { visible } from './visible-text';

const POLL_MS = 2000;
/** The least width that has room for the file list beside the diffs, and for two columns of code. */
const LIST_BESIDE_PX = 860;
const SPLIT_PX = 700;
const NO_COMMENTS: Comment[] = [];

interface ChangesPanelProps {
  workspaceId: string;
  /** With these two the caller keeps the view, as a page does in its address. */
  view?: View;
  onViewChange?: (view: View) => void;
  /** Otherwise the panel keeps it, and goes to this one whenever it is given another. */
  wanted?: View;
}

function Notes({ changes: { files, total, operation } }: { changes: OutputOf<'changes.list'> }): ReactNode {
  const conflicted = files.filter((file) => file.conflicted).map(({ path }) => visible(path));
  return (
    <>
      {operation && (
        <Note bar tone="warning">
          Git is in the middle of a {operation}
          {conflicted.length > 0 && `, with conflicts in ${someOf(conflicted)}`}.{' '}
          <span className="text-muted">Finish or abort it in a session before you update or merge.</span>
        </Note>
      )}
      {total.files > files.length && (
        <Note bar>
          Only {files.length.toLocaleString('en')} of {count(total.files, 'changed file')} are listed. If the
          rest are generated, add them to .gitignore.
        </Note>
      )}
    </>
  );
}

function Waiting({ query }: { query: { error: Error | null; refetch: () => unknown } }): ReactNode {
  return (
    <div className="p-3">
      {query.error ? <ErrorNote error={query.error} retry={query.refetch} /> : <Skeleton rows={5} />}
    </div>
  );
}

function Panel({
  workspace,
  ...props
}: Omit<ChangesPanelProps, 'workspaceId'> & { workspace: Workspace }): ReactNode {
  const { id, base } = workspace;
  const [ownView, setOwnView] = useState<View>({ scope: 'base' });
  const [followed, setFollowed] = useState<View>();
  if (props.wanted && props.wanted !== followed) {
    setFollowed(props.wanted);
    setOwnView(props.wanted);
  }
  const { view = ownView, onViewChange = setOwnView } = props;
  const { ref } = view;
  const scope = view.scope === 'uncommitted' && !base ? 'base' : view.scope;
  const canWrite = useCan()('workspaces:write');
  const review = useMemo(
    (): Review => ({ workspace, canWrite, comparison: { id, scope, ref } }),
    [workspace, canWrite, id, scope, ref],
  );

  const changes = useRead(
    'changes.list',
    review.comparison,
    ref ? {} : { refetchInterval: POLL_MS, staleTime: 0 },
  );
  const comments = useRead('comments.list', { id }).data?.items ?? NO_COMMENTS;

  const [measure, width] = useWidth();
  const split = useRemembered((remembered) => remembered.split);
  const listHidden = useRemembered((remembered) => remembered.listHidden);
  const [listOver, setListOver] = useState(false);
  const isWide = width >= LIST_BESIDE_PX;
  const list = isWide ? (listHidden ? 'hidden' : 'beside') : listOver ? 'over' : 'hidden';

  function show(next: View): void {
    if (next.file) setListOver(false);
    onViewChange(next);
  }

  return (
    <ReviewContext value={review}>
      <div ref={measure} className="@container flex h-full min-h-0 min-w-0 flex-1 flex-col">
        <Toolbar
          files={changes.data?.files ?? []}
          comments={comments}
          listShown={list !== 'hidden'}
          toggleList={() =>
            isWide ? useRemembered.setState({ listHidden: !listHidden }) : setListOver(!listOver)
          }
          canSplit={width >= SPLIT_PX}
          onViewChange={show}
        />
        {changes.data ? (
          <>
            <Notes changes={changes.data} />
            {changes.error && !hasCode(changes.error, 'unreachable') && <Waiting query={changes} />}
            <Changes
              key={`${scope} ${ref}`}
              changes={changes.data}
              split={split && width >= SPLIT_PX}
              onViewChange={show}
              ownsPage={props.view !== undefined}
              {...{ comments, list, view }}
            />
          </>
        ) : (
          <div className="min-h-0 flex-1 overflow-y-auto">
            <Waiting query={changes} />
          </div>
        )}
      </div>
    </ReviewContext>
  );
}

export function ChangesPanel({ workspaceId, ...rest }: ChangesPanelProps): ReactNode {
  const { workspace, error } = useWorkspace(workspaceId);
  if (!workspace)
    return <Waiting query={{ error, refetch: () => refresh(['workspaces.list', 'workspaces.get']) }} />;
  if (workspace.git === 'none') return <NotARepository />;
  return <Panel key={workspaceId} workspace={workspace} {...rest} />;
}
