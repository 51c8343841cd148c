// The line of facts under the open file.
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '@/app/client/api';
import { attempt } from '@/app/ui/toast';
import type { OutputOf } from '@/lib/contracts';
import { CODE_PAGES, type Encoding } from '@/lib/file-types';
import { formatBytes } from '@/lib/format';
import { usePanel } from '../panel-context';
import type { OpenFile } from './use-open-file';

const LINE_ENDS = { lf: 'LF', crlf: 'CRLF', cr: 'CR', mixed: 'Mixed line ends' };

interface StatusBarProps {
  file: OpenFile;
  disk: OutputOf<'files.read'>;
  cursor?: string;
}

export function StatusBar({ file, disk, cursor }: StatusBarProps): ReactNode {
  const { workspaceId: id } = usePanel();

  /** Tried first, so that a code page that does not fit leaves the file as it is shown. */
  function reopenAs(encoding: Encoding): void {
    attempt(api.call('files.read', { id, path: disk.path, encoding }).then(() => file.reopenAs(encoding)));
  }

  return (
    <div className="flex min-h-7 shrink-0 items-center gap-4 overflow-x-clip border-t px-3 text-xs whitespace-nowrap text-muted tabular-nums">
      <span className="flex-1">{cursor}</span>
      {disk.kind === 'text' && (
        <>
          {disk.encoding.startsWith('utf') && !disk.hasStrayBytes ? (
            <span>
              {disk.encoding.toUpperCase()} {disk.bom && 'with BOM'}
            </span>
          ) : (
            <span className="relative flex items-center gap-1 rounded text-attention outline-accent-ink has-focus-visible:outline-2">
              {disk.hasStrayBytes ? 'UTF-8 with stray bytes' : disk.encoding}
              <ChevronDown className="size-3.5" />
              {/* Unseen, since a phone needs it larger than this line is. */}
              <select
                aria-label="Code page"
                title="The file does not say its code page. Choose another if the letters look wrong."
                value={disk.encoding}
                disabled={file.isUnsaved}
                onChange={(event) => reopenAs(event.target.value as Encoding)}
                className="absolute inset-x-0 -bottom-1.5 h-control bg-surface text-ink opacity-0"
              >
                {['utf-8', ...CODE_PAGES].map((codePage) => (
                  <option key={codePage}>{codePage}</option>
                ))}
              </select>
            </span>
          )}
          <span>{LINE_ENDS[disk.lineEnd]}</span>
        </>
      )}
      <span>{formatBytes(disk.size)}</span>
    </div>
  );
}
