// Staging, unstaging and discarding: what each comparison allows, and the undo.
import { Minus, Plus, Undo2 } from 'lucide-react';
import { toast } from 'sonner';
import { change } from '@/app/client/changes';
import type { MenuItem } from '@/app/ui/menu';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { ChangedFile, FileDiff, Selection } from '@/lib/contracts/review';
import { shortName } from '../../workspaces/naming';
import { splitPath } from '../file-marks';
import { type Review } from '../review-context';

export function offerUndo(said: string, id: string, checkpointId: string): void {
  const undo = (): void => attempt(change('checkpoints.undo', { id, checkpointId }));
  toast(said, { duration: UNDO_MS, action: { label: 'Undo', onClick: undo } });
}

function stage(title: string, selection: Selection): MenuItem {
  return { title, icon: Plus, run: () => attempt(change('changes.stage', selection)) };
}

function unstage(title: string, selection: Selection): MenuItem {
  return { title, icon: Minus, run: () => attempt(change('changes.unstage', selection)) };
}

function discard(title: string, selection: Selection, scope: 'base' | 'unstaged', what: string): MenuItem {
  async function run(): Promise<void> {
    const { checkpointId } = await change('changes.discard', { ...selection, scope });
    offerUndo(`Discarded ${what}`, selection.id, checkpointId);
  }
  return { title, icon: Undo2, danger: true, run: () => attempt(run()) };
}

const isFrozen = ({ canWrite, comparison }: Review): boolean => !canWrite || comparison.ref !== undefined;

export function hunkActions(review: Review, file: ChangedFile, diff: FileDiff, index: number): MenuItem[] {
  if (isFrozen(review) || !diff.canSplit || file.conflicted) return [];
  const { id, scope } = review.comparison;
  const selection = { id, paths: [file.path], hunk: { version: diff.version, index } };
  // With nothing of it staged, or all of it, a file's uncommitted diff is the very one that git splits.
  const isUncommitted = scope === 'uncommitted' || (scope === 'base' && !review.workspace.base);
  const isUnstaged = scope === 'unstaged' || (isUncommitted && !file.staged);
  const isStaged = scope === 'staged' || (isUncommitted && !file.unstaged);
  const what = `a hunk of ${splitPath(file.path).name}`;
  return [
    (isUnstaged || scope === 'base') &&
      discard('Discard hunk', selection, isUnstaged ? 'unstaged' : 'base', what),
    isUnstaged && stage('Stage hunk', selection),
    isStaged && unstage('Unstage hunk', selection),
  ].filter((item) => item !== false);
}

/** In groups, as a menu shows them. */
export function fileActions(review: Review, file: ChangedFile): MenuItem[][] {
  if (isFrozen(review)) return [];
  const { id, scope } = review.comparison;
  const { base } = review.workspace;
  const selection = { id, paths: [file.path] };
  const what = `the changes to ${splitPath(file.path).name}`;
  const items = [
    file.unstaged && stage(file.conflicted ? 'Mark as resolved' : 'Stage file', selection),
    file.staged && unstage('Unstage file', selection),
    scope === 'base'
      ? discard(base ? `Discard, back to ${shortName(base)}` : 'Discard changes', selection, 'base', what)
      : scope !== 'staged' &&
        file.unstaged &&
        discard('Discard unstaged changes', selection, 'unstaged', what),
  ].filter((item) => item !== false);
  return [items];
}

export function everyFileActions(id: string, files: ChangedFile[]): MenuItem[] {
  // Staging a file that is in conflict says that it is resolved, which should never happen in passing.
  const hasUnstaged = files.some((file) => file.unstaged) && !files.some((file) => file.conflicted);
  return [
    hasUnstaged && stage('Stage all', { id }),
    files.some((file) => file.staged) && unstage('Unstage all', { id }),
    hasUnstaged && discard('Discard all unstaged changes', { id }, 'unstaged', 'all unstaged changes'),
  ].filter((item) => item !== false);
}
