// A bar for each of the workspace's uploads.
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { formatBytes } from '@/lib/format';
import { usePanel } from '../panel-context';
import { useUploads } from './uploads';

export function UploadProgress(): ReactNode {
  const { workspaceId } = usePanel();
  const uploads = useUploads((state) => state.uploads).filter((each) => each.workspaceId === workspaceId);
  return uploads.map(({ key, label, sentBytes, totalBytes, cancel }) => {
    const percent = Math.floor((100 * sentBytes) / (totalBytes || 1));
    return (
      <div key={key} className="relative flex shrink-0 items-center gap-3 bg-sunken p-1 pl-3">
        <div
          role="progressbar"
          aria-label={`Uploading ${label}`}
          aria-valuenow={percent}
          className="absolute inset-x-0 top-0 h-0.5 bg-line"
        >
          <div className="h-full bg-accent transition-[width]" style={{ width: `${percent}%` }} />
        </div>
        <span className="truncate">Uploading {label}</span>
        <span className="text-xs whitespace-nowrap text-muted tabular-nums @max-2xl/files:ml-auto">
          {formatBytes(sentBytes)} of {formatBytes(totalBytes)}
        </span>
        <IconButton icon={X} label="Cancel upload" onClick={cancel} />
      </div>
    );
  });
}
