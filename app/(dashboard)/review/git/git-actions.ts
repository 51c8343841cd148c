// What can be done with a workspace's branch, for the menu, the buttons and the palette.
import {
  ArrowDownToLine,
  ArrowUpFromLine,
  Cloud,
  GitBranch,
  GitCommitHorizontal,
  GitMerge,
  GitPullRequest,
  GitPullRequestArrow,
  RefreshCw,
} from 'lucide-react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import { useRead } from '@/app/client/queries';
import type { MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import type { Summary, Workspace } from '@/lib/contracts/workspaces';
import { count } from '@/lib/format';
import { shortName } from '../../workspaces/naming';
import { openBranches } from './branches-dialog';
import { openCommit } from './commit-box';
import { unlessConflict } from './conflict-dialog';
import { useLandThroughTask } from './land-through-task';
import { openMerge, useMergeTarget } from './merge-dialog';
import { openPullRequest } from './pull-request-dialog';
import { openRemotes } from './remotes-dialog';

/** Shows `doing` until the work ends, and then what it gives, if anything. */
function withProgress(doing: string, work: Promise<string | undefined>): void {
  const id = toast.loading(doing);
  attempt(work.then((done) => done && toast(done)).finally(() => toast.dismiss(id)));
}

function bringIn(id: string, from: 'base' | 'upstream', name: string): void {
  const work = unlessConflict(change(from === 'base' ? 'git.update' : 'git.pull', { id }), {
    id,
    with: from,
    name,
  });
  withProgress(
    `Updating from ${name}`,
    work.then(
      (outcome) => outcome && (outcome.changed ? `Updated from ${name}` : `Already up to date with ${name}`),
    ),
  );
}

export function updateFromBase({ id, base }: Workspace): void {
  bringIn(id, 'base', shortName(base ?? ''));
}

export function push(id: string): void {
  withProgress(
    'Pushing',
    change('git.push', { id }).then(({ remote }) => `Pushed to ${remote}`),
  );
}

function fetchAll(id: string): void {
  withProgress(
    'Fetching',
    change('git.fetch', { id }).then(() => 'Fetched'),
  );
}

const withCommits = (title: string, commits = 0): string =>
  commits > 0 ? `${title} ${count(commits, 'commit')}` : title;

/** In groups, as a menu shows them. */
export function useGitActions(workspace: Workspace, summary: Summary | undefined): MenuItem[][] {
  const { id, base } = workspace;
  const remotes = useRead('git.remotes', { id }).data;
  const target = useMergeTarget(workspace);
  const throughTask = useLandThroughTask(workspace);
  const hasCommits = workspace.git === 'ready';
  const hasRemote = !!remotes?.items.length;
  const upstream = summary?.upstream;
  const groups: (MenuItem | false)[][] = [
    [
      { title: 'Commit', icon: GitCommitHorizontal, run: () => openCommit(workspace) },
      !!base && {
        title: `Update from ${shortName(base)}`,
        icon: GitPullRequestArrow,
        run: () => updateFromBase(workspace),
      },
      throughTask ??
        (!!base && {
          title: `Merge into ${target}`,
          icon: GitMerge,
          run: () => openMerge(workspace),
        }),
    ],
    [
      hasRemote && { title: 'Fetch', icon: RefreshCw, run: () => fetchAll(id) },
      !!upstream && {
        title: withCommits('Pull', upstream.behind),
        icon: ArrowDownToLine,
        run: () => bringIn(id, 'upstream', upstream.name),
      },
      hasRemote &&
        hasCommits && {
          title: withCommits('Push', upstream?.ahead),
          icon: ArrowUpFromLine,
          run: () => push(id),
        },
      !!remotes?.canOpenPullRequest &&
        hasCommits && {
          title: 'Open a pull request',
          icon: GitPullRequest,
          run: () => openPullRequest(workspace),
        },
    ],
    [
      hasCommits && { title: 'Branches', icon: GitBranch, run: () => openBranches(workspace) },
      { title: 'Remotes', icon: Cloud, run: () => openRemotes(id) },
    ],
  ];
  return groups.map((group) => group.filter((item) => item !== false));
}
