// The line of facts under the open file.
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
    <div className="flex min-h-7 shrink-0 items-center gap-4 overflow-hidden border-t px-3 text-xs whitespace-nowrap text-muted tabular-nums">
      <span className="flex-1">{cursor}</span>
      {disk.kind === 'text' && (
        <>
          {disk.encoding.startsWith('utf') ? (
            <span>
              {disk.encoding.toUpperCase()} {disk.bom && 'with BOM'}
            </span>
          ) : (
            <select
              aria-label="Code page"
              title="The file does not say its code page. Choose another if the letters look wrong."
              value={disk.encoding}
              disabled={file.isUnsaved}
              onChange={(event) => reopenAs(event.target.value as Encoding)}
              className="field-sizing-content h-6 rounded bg-surface text-attention"
            >
              {CODE_PAGES.map((codePage) => (
                <option key={codePage}>{codePage}</option>
              ))}
            </select>
          )}
          <span>{LINE_ENDS[disk.lineEnd]}</span>
        </>
      )}
      <span>{formatBytes(disk.size)}</span>
    </div>
  );
}
