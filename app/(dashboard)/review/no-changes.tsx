// What a review shows when there is nothing to compare.
import { FileDiff, FolderGit2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { EmptyState } from '@/app/ui/states';
import type { Scope } from '@/lib/contracts/review';
import { shortName } from '../workspaces/naming';
import { useReview } from './review-context';
import type { View } from './view';

const TITLES: Record<Scope, string> = {
  base: 'No changes',
  uncommitted: 'Everything is committed',
  staged: 'Nothing is staged',
  unstaged: 'Nothing is unstaged',
  commit: 'This commit changed no files',
  checkpoint: 'This checkpoint changed no files',
};

export function NoChanges({ onViewChange }: { onViewChange: (view: View) => void }): ReactNode {
  const { workspace, comparison } = useReview();
  const { base, git } = workspace;
  if (comparison.scope !== 'base') {
    return (
      <EmptyState icon={FileDiff} title={TITLES[comparison.scope]}>
        <Button onClick={() => onViewChange({ scope: 'base' })}>Show all changes</Button>
      </EmptyState>
    );
  }
  const state = base
    ? `There is nothing here that ${shortName(base)} does not have.`
    : git === 'empty'
      ? 'This repository has no files and no commit yet.'
      : 'Everything is committed.';
  return <EmptyState icon={FileDiff} title={TITLES.base} text={`${state} Edits show up as they are made.`} />;
}

export function NotARepository(): ReactNode {
  return (
    <EmptyState
      icon={FolderGit2}
      title="This folder is not a git repository"
      text="Changes, history and checkpoints need one. Run “git init” in a shell here to make it one."
    />
  );
}
