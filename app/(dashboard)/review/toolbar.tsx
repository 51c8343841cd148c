// The bar of a review, at the bottom on a phone: what is compared and how it is shown, then what to do with it.
import {
  ArrowDown,
  ArrowUp,
  Columns2,
  GitCommitHorizontal,
  GitMerge,
  ListTree,
  MessageSquare,
  Rows2,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, IconButton } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import type { ChangedFile, Comment } from '@/lib/contracts/review';
import { count } from '@/lib/format';
import { useCommands } from '../shell/commands';
import { useSummary } from '../workspaces/use-summary';
import { openComments } from './comments/comments-dialog';
import { openCommit } from './git/commit-box';
import { push, updateFromBase, useGitActions } from './git/git-actions';
import { useLandThroughTask } from './git/land-through-task';
import { openMerge, useMergeTarget } from './git/merge-dialog';
import { everyFileActions } from './git/staging';
import { useRemembered } from './remembered';
import { useReview } from './review-context';
import { ScopeChoice } from './scope-choice';
import type { View } from './view';

/** In a narrow panel a button may be left with only its icon. */
const COMPACT = '@max-xl:min-w-control @max-xl:px-2';

interface ToolbarProps {
  files: ChangedFile[];
  comments: Comment[];
  listShown: boolean;
  toggleList: () => void;
  canSplit: boolean;
  onViewChange: (view: View) => void;
}

export function Toolbar({
  files,
  comments,
  listShown,
  toggleList,
  canSplit,
  onViewChange,
}: ToolbarProps): ReactNode {
  const { workspace, comparison, canWrite } = useReview();
  const { id, base } = workspace;
  const summary = useSummary(id).data;
  const target = useMergeTarget(workspace);
  const throughTask = useLandThroughTask(workspace);
  const split = useRemembered((remembered) => remembered.split);
  const unsent = comments.filter(({ sentAt }) => !sentAt).length;
  const behind = summary?.base?.behind ?? 0;
  const unpushed = summary?.upstream?.ahead ?? 0;
  const hasUncommitted = !!summary?.uncommittedFiles || files.some((file) => file.staged || file.unstaged);
  const hasWork = hasUncommitted || !!summary?.base?.ahead;

  const git = useGitActions(workspace, summary);
  const groups = [...git, comparison.ref ? [] : everyFileActions(id, files)];
  const toggleSplit = {
    title: split ? 'Show unified' : 'Show side by side',
    icon: split ? Rows2 : Columns2,
    run: () => useRemembered.setState({ split: !split }),
  };
  useCommands([
    {
      title: unsent > 0 ? 'Send comments to the agent…' : 'Show comments',
      icon: MessageSquare,
      run: () => openComments(id),
    },
    ...(canSplit ? [toggleSplit] : []),
    ...(canWrite ? groups.flat().map((item) => ({ ...item, title: `Git: ${item.title}` })) : []),
  ]);

  const sends = unsent > 0 && canWrite;
  const label = sends ? '@max-md:sr-only' : '@max-sm:sr-only';

  return (
    <div className="flex shrink-0 items-center gap-1.5 p-1.5 max-md:order-last max-md:border-t md:border-b @max-sm:gap-1">
      <IconButton icon={ListTree} label="File list" aria-pressed={listShown} onClick={toggleList} />
      <div className="flex min-w-0 flex-1 items-center gap-1.5">
        <ScopeChoice onChange={onViewChange} />
      </div>
      {canSplit && <IconButton icon={toggleSplit.icon} label={toggleSplit.title} onClick={toggleSplit.run} />}
      <Button
        variant={sends ? 'primary' : 'secondary'}
        icon={MessageSquare}
        title={sends ? 'Send comments to the agent' : 'Comments'}
        aria-label={sends ? `Send ${count(unsent, 'comment')}` : undefined}
        onClick={() => openComments(id)}
        className={COMPACT}
      >
        {sends ? (
          <span>
            <span className="@max-sm:hidden">Send</span> {unsent}{' '}
            <span className="@max-4xl:hidden">{unsent === 1 ? 'comment' : 'comments'}</span>
          </span>
        ) : (
          <>
            <span className="@max-4xl:sr-only">Comments</span>
            {comments.length > 0 && <span className="text-muted tabular-nums">{comments.length}</span>}
          </>
        )}
      </Button>
      {canWrite && (
        <>
          {behind > 0 && (
            <Button
              icon={ArrowDown}
              title={`${summary?.base?.name} has ${count(behind, 'new commit')}`}
              onClick={() => updateFromBase(workspace)}
              className="@max-3xl:hidden"
            >
              Update <span className="text-muted tabular-nums">{behind}</span>
            </Button>
          )}
          {(!listShown || files.length === 0) && hasUncommitted && (
            <Button
              icon={GitCommitHorizontal}
              title="Commit"
              onClick={() => openCommit(workspace)}
              className={base ? '@max-2xl:hidden' : COMPACT}
            >
              <span className={label}>Commit…</span>
            </Button>
          )}
          {!base && unpushed > 0 && (
            <Button icon={ArrowUp} onClick={() => push(id)} className="@max-xl:hidden">
              Push <span className="text-muted tabular-nums">{unpushed}</span>
            </Button>
          )}
          {throughTask && (
            <Button
              icon={throughTask.icon}
              title={throughTask.title}
              onClick={throughTask.run}
              className={COMPACT}
            >
              <span className={label}>{throughTask.title}</span>
            </Button>
          )}
          {base && !throughTask && (
            <Button
              variant={sends || !hasWork ? 'secondary' : 'primary'}
              icon={GitMerge}
              title={`Merge into ${target}`}
              onClick={() => openMerge(workspace)}
              className={COMPACT}
            >
              <span className={label}>Merge…</span>
            </Button>
          )}
          <Menu label="Git actions" groups={groups} />
        </>
      )}
    </div>
  );
}
