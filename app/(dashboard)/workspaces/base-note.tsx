// The commit that a chosen base is at, and a flag when it is not where its remote is.
import { GitCommitHorizontal, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { shortName } from './naming';
import { differs, distanceInWords } from './workspace-facts';

interface BaseNoteProps {
  workspaceId: string;
  base: string;
  onChange: (base: string) => void;
  /** Says nothing unless there is something to flag. */
  quiet?: boolean;
}

export function BaseNote({ workspaceId, base, onChange, quiet }: BaseNoteProps): ReactNode {
  const branch = useRead('git.branches', { id: workspaceId }).data?.items.find(({ name }) => name === base);
  if (!branch) return null;
  const { upstream, commit, subject } = branch;
  if (quiet && !differs(upstream)) return null;
  return (
    <div role="status" className="flex flex-wrap gap-x-4 gap-y-1 text-xs text-muted">
      <p className="flex min-w-0 items-center gap-1.5">
        <GitCommitHorizontal className="size-3.5" />
        <code>{shortName(commit)}</code>
        <span className="max-w-80 truncate">{subject}</span>
      </p>
      {differs(upstream) && (
        <p className="flex min-w-0 gap-1.5">
          <TriangleAlert className="mt-px size-3.5 text-attention" />
          <span className="min-w-0 wrap-anywhere">
            <span className="text-attention">
              <bdi>{base}</bdi> is {distanceInWords(upstream)}.
            </span>{' '}
            <button
              type="button"
              onClick={() => onChange(upstream.name)}
              className="text-left font-medium text-ink underline decoration-line-strong underline-offset-3 hover:decoration-ink max-md:block max-md:min-h-control"
            >
              Use {upstream.name}
            </button>
          </span>
        </p>
      )}
    </div>
  );
}
