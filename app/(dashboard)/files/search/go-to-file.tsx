// Finds a file by a few letters of its path. `name:12` goes to that line.
import { Command } from 'cmdk';
import { FileSearch } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import { FileIcon } from '../file-icon';
import type { Panel } from '../panel-context';
import { folderOf, nameOf, shown } from '../paths';
import { useTypedRead } from './use-typed-read';

function Marked({ text, offset, matched }: { text: string; offset: number; matched: number[] }): ReactNode {
  return [...shown(text).matchAll(/./gsu)].map(({ 0: character, index }) =>
    matched.includes(index + offset) ? (
      <span key={index} className="font-semibold text-accent-ink">
        {character}
      </span>
    ) : (
      character
    ),
  );
}

export function GoToFile({ panel }: { panel: Panel }): ReactNode {
  const [typed, setTyped] = useState('');
  const [selected, setSelected] = useState('');
  const [isEnterPending, setEnterPending] = useState(false);
  const [, query, line = 1, column = 1] = /^(.*?)(?::(\d+))?(?::(\d*))?$/s.exec(typed.trim()) ?? [];
  const found = useTypedRead('files.find', { id: panel.workspaceId, query });
  const files = found.data?.files ?? [];
  const isCurrent = found.isSuccess && !found.isPlaceholderData;
  // cmdk trims a value, and a name may end in a space.
  const valueOf = (path: string): string => JSON.stringify(path);
  const chosen = files.find(({ path }) => valueOf(path) === selected) ?? files[0];

  function choose(path: string): void {
    closeDialog();
    panel.open(path, { line: Number(line), column: Number(column) || 1, length: 0 });
  }

  // Someone who types fast presses Enter before the answer is there, and means that answer.
  const chooseBest = useEffectEvent(() => files[0] && choose(files[0].path));
  useEffect(() => {
    if (isEnterPending && isCurrent) chooseBest();
  }, [isEnterPending, isCurrent]);

  return (
    <Dialog title="Go to file" wide bare>
      <Command
        label="File name"
        shouldFilter={false}
        loop
        value={chosen ? valueOf(chosen.path) : ''}
        onValueChange={(value) => isCurrent && setSelected(value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || isCurrent) return;
          event.preventDefault();
          setEnterPending(true);
        }}
      >
        <div className="flex items-center gap-2.5 border-b px-4">
          <FileSearch className="text-muted" />
          <Command.Input
            value={typed}
            onValueChange={(value) => {
              setTyped(value);
              setSelected('');
              setEnterPending(false);
            }}
            placeholder="Go to file"
            className="h-12 min-w-0 flex-1 text-[15px] outline-none"
          />
        </div>
        <Command.List className="max-h-[min(26rem,60dvh)] scroll-py-2 overflow-y-auto p-1.5">
          {found.isPending && <Skeleton />}
          {found.error && <ErrorNote error={found.error} retry={found.refetch} />}
          {isCurrent && (
            <Command.Empty className="py-8 text-center text-muted">No file matches.</Command.Empty>
          )}
          {files.map(({ path, matched }) => (
            <Command.Item
              key={path}
              value={valueOf(path)}
              onSelect={() => choose(path)}
              className="flex h-control items-center gap-2.5 rounded-md px-2.5 select-none data-[selected=true]:bg-hover"
            >
              <FileIcon path={path} />
              <span className="truncate">
                <Marked text={nameOf(path)} offset={path.lastIndexOf('/') + 1} matched={matched} />
              </span>
              <span className="min-w-0 flex-1 truncate text-xs text-muted">
                <Marked text={folderOf(path)} offset={0} matched={matched} />
              </span>
            </Command.Item>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
