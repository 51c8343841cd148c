// The bar above a file's diff, which stays in view while the file does.
import { Check, ChevronDown, ChevronRight, Copy, FileText, MessageSquare } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { Badge, copyAndTell } from '@/app/ui/text';
import type { ChangedFile, FileDiff } from '@/lib/contracts/review';
import { LineCounts, splitPath, StatusIcon } from '../file-marks';
import { fileActions } from '../git/staging';
import { useReview } from '../review-context';
import { visible } from '../visible-text';
import { modeNote } from './file-facts';

const BAR = 'flex h-[calc(var(--control)+6px)] items-center gap-2 border-y bg-canvas px-1';

function Path({ path, previousPath }: { path: string; previousPath?: string | null }): ReactNode {
  const { folder, name } = splitPath(path);
  const before = previousPath ? `${visible(previousPath)} → ` : '';
  return (
    <span title={before + folder + name} className="flex min-w-0 whitespace-pre">
      <span className="overflow-hidden text-ellipsis text-muted">{before + folder}</span>
      <span className="max-w-full shrink-0 overflow-hidden font-medium text-ellipsis">{name}</span>
    </span>
  );
}

export function UnchangedHeader({ path }: { path: string }): ReactNode {
  return (
    <div className={BAR}>
      <MessageSquare className="ml-2 text-muted" />
      <Path path={path} />
      <Badge>No changes here</Badge>
    </div>
  );
}

interface FileHeaderProps {
  file: ChangedFile;
  diff: FileDiff | undefined;
  isOpen: boolean;
  toggleOpen: () => void;
  toggleViewed: () => void;
}

export function FileHeader({ file, diff, isOpen, toggleOpen, toggleViewed }: FileHeaderProps): ReactNode {
  const review = useReview();
  const router = useRouter();
  const { path } = file;
  const Chevron = isOpen ? ChevronDown : ChevronRight;
  const mode = diff && modeNote(diff);
  const address = `/workspaces/${review.workspace.id}/files?${new URLSearchParams({ path })}`;
  const places: MenuItem[] = [
    ...(file.status === 'deleted'
      ? []
      : [{ title: 'Open in Files', icon: FileText, run: () => router.push(address) }]),
    { title: 'Copy path', icon: Copy, run: () => copyAndTell(path) },
  ];

  return (
    <div className={BAR}>
      <button
        type="button"
        aria-expanded={isOpen}
        onClick={toggleOpen}
        className="flex h-control min-w-0 flex-1 items-center gap-2 overflow-hidden rounded-md pl-2 text-left"
      >
        <Chevron className="text-muted" />
        <StatusIcon file={file} />
        <Path path={path} previousPath={file.previousPath} />
        <LineCounts {...file} />
      </button>
      {mode && <Badge>{mode}</Badge>}
      <span className="flex empty:hidden @max-lg:hidden">
        {file.staged && review.comparison.scope !== 'staged' && (
          <Badge>{file.unstaged ? 'Partly staged' : 'Staged'}</Badge>
        )}
      </span>
      <span className="flex items-center">
        {review.canWrite && (
          <label className="flex h-control min-w-control items-center justify-center gap-1.5 rounded-md px-2 text-xs text-muted select-none hover:bg-hover has-checked:text-ink">
            <span className="grid place-items-center *:[grid-area:1/1]">
              <input
                type="checkbox"
                checked={file.viewed}
                onChange={toggleViewed}
                className="size-4 appearance-none rounded border border-muted bg-raised checked:border-accent checked:bg-accent"
              />
              {file.viewed && <Check className="pointer-events-none size-3 stroke-3 text-white" />}
            </span>
            <span className="@max-sm:sr-only">Viewed</span>
          </label>
        )}
        <Menu label="File actions" groups={[...fileActions(review, file), places]} />
      </span>
    </div>
  );
}
