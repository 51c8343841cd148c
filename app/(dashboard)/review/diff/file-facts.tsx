// What is shown of a file that has no lines to show.
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import type { ChangedFile, FileDiff } from '@/lib/contracts/review';
import { imageTypeOf } from '@/lib/file-types';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { useReview } from '../review-context';
import type { Side } from './lines';

const MODES: Record<string, string> = {
  '100644': 'plain',
  '100755': 'executable',
  '120000': 'symbolic link',
  '160000': 'submodule',
};

/** Nothing for a plain file that stays one. */
export function modeNote({ oldMode, newMode }: FileDiff): string | undefined {
  const modes = [...new Set([oldMode, newMode])].filter((mode) => mode !== null);
  if (modes.length > 1) return modes.map((mode) => MODES[mode] ?? mode).join(' → ');
  const isKnown = modes[0] === '100644' || (modes[0] === '100755' && oldMode);
  return isKnown ? undefined : MODES[modes[0] ?? ''];
}

function explain({ status }: ChangedFile, diff: FileDiff): string {
  const sizes = [diff.oldSize, diff.newSize].flatMap((size) => (size === null ? [] : formatBytes(size)));
  const size = sizes.length > 0 ? ` (${sizes.join(' → ')})` : '';
  switch (diff.kind) {
    case 'binary':
      return `Binary file${size}.`;
    case 'huge':
      return `Too large to show${size}. The limit is ${formatBytes(LIMITS.diffFileBytes)}, or ${LIMITS.diffLines.toLocaleString('en')} changed lines.`;
    case 'repository':
      return 'This is another git repository. Its changes are not shown here.';
    case 'unread':
      return 'This file was not read: it cannot be opened, or there are too many untracked files.';
    case 'text':
      if (status === 'renamed') return 'Renamed, with the same content.';
      if (status !== 'modified') return 'An empty file.';
      return diff.oldMode === diff.newMode ? 'Only its encoding changed.' : 'Only its mode changed.';
  }
}

function Picture({ diff, side }: { diff: FileDiff; side: Side }): ReactNode {
  const { comparison } = useReview();
  const [pixels, setPixels] = useState<string>();
  const [failed, setFailed] = useState(false);
  const size = diff[`${side}Size`];
  if (size === null) return null;
  const label = side === 'old' ? 'Before' : 'After';
  return (
    <figure className="grid min-w-0 flex-1 grid-cols-1 justify-items-center gap-2">
      <div className="flex h-48 w-full items-center justify-center">
        {failed ? (
          <span className="text-muted">This image cannot be shown.</span>
        ) : (
          <img
            src={api.url('changes.content', { ...comparison, path: diff.path, version: diff.version, side })}
            alt={`${label}: ${diff.path}`}
            onLoad={({ currentTarget: image }) => setPixels(`${image.naturalWidth} × ${image.naturalHeight}`)}
            onError={() => setFailed(true)}
            className="diff-image max-h-full rounded border"
          />
        )}
      </div>
      <figcaption className="text-center text-xs text-muted">
        <span className={side === 'old' ? 'font-medium text-danger' : 'font-medium text-good'}>{label}</span>
        {[pixels, formatBytes(size)].map((fact) => fact && ` · ${fact}`)}
      </figcaption>
    </figure>
  );
}

export function FileFacts({ file, diff }: { file: ChangedFile; diff: FileDiff }): ReactNode {
  if (diff.kind !== 'binary' || !imageTypeOf(diff.path))
    return <p className="px-4 py-4 text-center text-muted">{explain(file, diff)}</p>;
  return (
    <div key={diff.version} className="flex gap-4 p-4">
      <Picture diff={diff} side="old" />
      <Picture diff={diff} side="new" />
    </div>
  );
}
