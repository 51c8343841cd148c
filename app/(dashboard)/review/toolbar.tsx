// The bar above a review: what is compared and how it is shown, then what to do with it.
import { ArrowDown, ArrowUp, Columns2, GitMerge, ListTree, MessageSquare, Rows2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { Menu } from '@/app/ui/menu';
import type { ChangedFile, Comment } from '@/lib/contracts/review';
import { count } from '@/lib/format';
import { useCommands } from '../shell/commands';
import { openComments } from './comments/comments-dialog';
import { openCommit } from './git/commit-box';
import { push, updateFromBase, useGitActions } from './git/git-actions';
import { openMerge, targetOf } from './git/merge-dialog';
import { everyFileActions } from './git/staging';
import { useRemembered } from './remembered';
import { useReview } from './review-context';
import { ScopeChoice } from './scope-choice';
import type { View } from './view';

const SUMMARY_POLL_MS = 5000;
const SHARES_ROW = '@max-2xl:min-w-0 @max-2xl:shrink @max-2xl:grow @max-sm:px-2';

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
  const summary = useRead('workspaces.summary', { id }, { refetchInterval: SUMMARY_POLL_MS }).data;
  const split = useRemembered((remembered) => remembered.split);
  const unsent = comments.filter(({ sentAt }) => !sentAt).length;
  const behind = summary?.base?.behind ?? 0;
  const unpushed = summary?.upstream?.ahead ?? 0;
  const hasUncommitted = !!summary?.uncommittedFiles || files.some((file) => file.staged || file.unstaged);
  const hasWork = hasUncommitted || !!summary?.base?.ahead;

  const git = useGitActions(workspace, summary);
  const groups = [...git, comparison.ref ? [] : everyFileActions(id, files)].filter(
    (group) => group.length > 0,
  );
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

  return (
    <div className="flex shrink-0 gap-x-3 gap-y-1.5 border-b p-1.5 @max-2xl:flex-col">
      <div className="flex min-w-0 flex-1 items-center gap-1.5">
        <IconButton icon={ListTree} label="File list" aria-pressed={listShown} onClick={toggleList} />
        <ScopeChoice onChange={onViewChange} />
        {canSplit && (
          <IconButton
            icon={toggleSplit.icon}
            label={toggleSplit.title}
            onClick={toggleSplit.run}
            className="ml-auto"
          />
        )}
      </div>
      <div className="flex items-center gap-1.5">
        <Button
          variant={unsent > 0 && canWrite ? 'primary' : 'secondary'}
          icon={MessageSquare}
          onClick={() => openComments(id)}
          className={SHARES_ROW}
        >
          {unsent > 0 && canWrite ? (
            <span>
              Send {unsent} <span className="@max-4xl:sr-only">{unsent === 1 ? 'comment' : 'comments'}</span>
            </span>
          ) : (
            <>
              <span className={canWrite ? '@max-4xl:sr-only' : undefined}>Comments</span>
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
                className="@max-md:hidden"
              >
                Update <span className="text-muted tabular-nums">{behind}</span>
              </Button>
            )}
            {(!listShown || files.length === 0) && hasUncommitted && (
              <Button onClick={() => openCommit(workspace)} className={SHARES_ROW}>
                Commit…
              </Button>
            )}
            {!base && unpushed > 0 && (
              <Button icon={ArrowUp} onClick={() => push(id)} className={SHARES_ROW}>
                Push <span className="text-muted tabular-nums">{unpushed}</span>
              </Button>
            )}
            {base && (
              <Button
                variant={unsent > 0 || !hasWork ? 'secondary' : 'primary'}
                icon={GitMerge}
                title={`Merge into ${targetOf(workspace)}`}
                disabled={!hasWork}
                onClick={() => openMerge(workspace)}
                className={SHARES_ROW}
              >
                Merge…
              </Button>
            )}
            <Menu label="Git actions" groups={groups} />
          </>
        )}
      </div>
    </div>
  );
}
