// The changes of one comparison: the list of files beside, or over, their diffs.
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { OutputOf } from '@/lib/contracts';
import type { Comment } from '@/lib/contracts/review';
import { DiffList, type DiffListHandle } from './diff/diff-list';
import { useDiffs } from './diff/use-diffs';
import { FileList } from './file-list';
import { CommitBox } from './git/commit-box';
import { NoChanges } from './no-changes';
import { useReview } from './review-context';
import { useReviewKeys } from './review-keys';
import type { View } from './view';

interface ChangesProps {
  changes: OutputOf<'changes.list'>;
  comments: Comment[];
  split: boolean;
  list: 'beside' | 'over' | 'hidden';
  view: View;
  onViewChange: (view: View) => void;
  /** The keys work wherever the focus is. */
  ownsPage: boolean;
}

export function Changes({
  changes,
  comments,
  split,
  list,
  view,
  onViewChange,
  ownsPage,
}: ChangesProps): ReactNode {
  const { workspace, canWrite } = useReview();
  const diffs = useDiffs(workspace.id, changes.files, comments, split);
  const box = useRef<HTMLDivElement>(null);
  const diffList = useRef<DiffListHandle>(null);
  const [current, setCurrent] = useState<string>();

  // Only the file that the view opened with: later ones come from `choose`, and the address follows late.
  const [firstFile] = useState(view.file);
  useEffect(() => {
    if (firstFile) diffList.current?.show(firstFile);
  }, [firstFile]);

  function choose(path: string): void {
    diffList.current?.show(path);
    onViewChange({ ...view, file: path });
  }
  useReviewKeys({ diffs, list: diffList, choose, within: () => (ownsPage ? document.body : box.current) });

  if (diffs.layout.sections.length === 0) return <NoChanges onViewChange={onViewChange} />;
  const showsList = list !== 'hidden' && diffs.files.length > 0;
  return (
    <div ref={box} className="relative flex min-h-0 flex-1">
      {showsList && (
        <div
          className={classes(
            'flex flex-col bg-surface',
            list === 'over' ? 'absolute inset-0 z-10' : 'w-72 shrink-0 border-r',
          )}
        >
          <FileList files={diffs.files} total={changes.total} {...{ comments, current, choose }} />
          {canWrite && !view.ref && (
            <div className="max-h-2/3 shrink-0 overflow-y-auto border-t p-2.5">
              <CommitBox workspace={workspace} />
            </div>
          )}
        </div>
      )}
      <div inert={showsList && list === 'over'} className="flex min-w-0 flex-1">
        <DiffList ref={diffList} diffs={diffs} onCurrent={setCurrent} />
      </div>
    </div>
  );
}
