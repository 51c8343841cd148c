// A task's checked commit against where it left its base. It is read in the project's folder, which outlives the workspace.
import { FileDiff, PanelLeft } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { useProject, useRead, useWorkspaces } from '@/app/client/queries';
import { useWidth } from '@/app/client/use-width';
import { IconButton } from '@/app/ui/button';
import { EmptyState, Loaded, Note } from '@/app/ui/states';
import type { OutputOf } from '@/lib/contracts';
import type { Comment } from '@/lib/contracts/review';
import type { TaskCard } from '@/lib/contracts/tasks';
import { count } from '@/lib/format';
import { Changes } from '../../review/changes';
import { DiffList } from '../../review/diff/diff-list';
import { useDiffs } from '../../review/diff/use-diffs';
import { useRemembered } from '../../review/remembered';
import { type Review, ReviewContext } from '../../review/review-context';

/** The least width that has room for the file list beside the diffs. */
const LIST_BESIDE_PX = 860;
const NO_COMMENTS: Comment[] = [];
const ignore = (): void => undefined;

interface PartProps {
  task: TaskCard;
  changes: OutputOf<'changes.list'>;
}

function Bare({ task, changes }: PartProps): ReactNode {
  return (
    <DiffList ref={null} diffs={useDiffs(task.id, changes.files, NO_COMMENTS, false)} onCurrent={ignore} />
  );
}

function WithFileList({ task, changes }: PartProps): ReactNode {
  const [measure, width] = useWidth();
  const split = useRemembered((remembered) => remembered.split);
  const [isToggled, setToggled] = useState(false);
  const isWide = width >= LIST_BESIDE_PX;
  const list = isWide === isToggled ? 'hidden' : isWide ? 'beside' : 'over';
  return (
    <>
      <div ref={measure} className="flex shrink-0 items-center gap-1 border-b px-2 py-0.5 text-xs text-muted">
        <IconButton
          icon={PanelLeft}
          label="List of files"
          aria-pressed={list !== 'hidden'}
          onClick={() => setToggled(!isToggled)}
        />
        <span className="truncate">
          Commit <code className="text-ink">{task.commit?.slice(0, 7)}</code>, since it left {task.base}
        </span>
      </div>
      <Changes
        {...{ changes, list }}
        comments={NO_COMMENTS}
        split={split && isWide}
        view={{ scope: 'commit', ref: task.commit ?? undefined }}
        onViewChange={() => list === 'over' && setToggled(false)}
        ownsPage
      />
    </>
  );
}

/** It fills a flex column. `bare` leaves out the list of files and the keys, for where several are side by side. */
export function TaskDiff({ task, bare }: { task: TaskCard; bare?: boolean }): ReactNode {
  const id = useProject(task.projectId)?.mainWorkspaceId ?? '';
  const workspaces = useWorkspaces().data;
  // Its files are in its own workspace until that is archived.
  const workspace =
    workspaces?.find((one) => one.id === task.workspaceId) ?? workspaces?.find((one) => one.id === id);
  const [ref, from] = [task.commit ?? undefined, task.forkCommit ?? undefined];
  const comparison = useMemo(() => ({ id, scope: 'commit' as const, ref, from }), [id, ref, from]);
  const review = useMemo(
    (): Review | undefined => workspace && { workspace, comparison, canWrite: false },
    [workspace, comparison],
  );
  const changes = useRead('changes.list', comparison, { enabled: !!ref && id !== '' });
  const Part = bare ? Bare : WithFileList;

  if (!ref)
    return (
      <EmptyState
        icon={FileDiff}
        title="No checked changes"
        text="Its work shows here once it has been through the check."
      />
    );
  if (!review || !changes.data)
    return (
      <div className="p-3">
        <Loaded query={changes}>{() => null}</Loaded>
      </div>
    );
  const { files, total } = changes.data;
  return (
    <ReviewContext value={review}>
      <div className="@container flex min-h-0 min-w-0 flex-1 flex-col">
        {total.files > files.length && (
          <Note bar>
            Only {files.length.toLocaleString('en')} of {count(total.files, 'changed file')} are listed.
          </Note>
        )}
        <Part key={ref} task={task} changes={changes.data} />
      </div>
    </ReviewContext>
  );
}
