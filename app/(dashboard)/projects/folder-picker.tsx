// Picks a folder within the allowed roots, by browsing or by typing its path.
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ChevronRight, CornerLeftUp, Folder, FolderGit2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { IconButton } from '@/app/ui/button';
import { Input, Select, Switch } from '@/app/ui/fields';
import { ErrorNote, Skeleton } from '@/app/ui/states';
import { Badge } from '@/app/ui/text';
import { LIMITS } from '@/lib/limits';

interface Place {
  /** What the path field holds. Undefined until the first root is known. */
  typed?: string;
  /** The folder that is listed. */
  listed?: string;
  /** The start of a name in it, while one is being typed. */
  prefix: string;
}

function placeOfTyped(typed: string): Place {
  const cut = typed.lastIndexOf('/');
  return { typed, listed: cut < 0 ? undefined : typed.slice(0, cut) || '/', prefix: typed.slice(cut + 1) };
}

/** `name` is the form field that gets the path. */
export function FolderPicker({ name, node }: { name: string; node?: string }): ReactNode {
  const [place, setPlace] = useState<Place>({ prefix: '' });
  const [showHidden, setShowHidden] = useState(false);
  const input = { node, path: place.listed, hidden: showHidden || place.prefix.startsWith('.') };
  const { data, error } = useQuery({
    queryKey: ['folders.list', input],
    queryFn: () => api.call('folders.list', input),
    placeholderData: keepPreviousData,
    staleTime: 0,
  });
  const folders = data?.folders.filter((folder) =>
    folder.name.toLowerCase().startsWith(place.prefix.toLowerCase()),
  );
  const enter = (path: string): void => setPlace({ typed: path, listed: path, prefix: '' });

  return (
    <div className="grid grid-cols-1 gap-2">
      <div className="flex gap-1">
        <IconButton
          icon={CornerLeftUp}
          label="Up one folder"
          disabled={!data?.parent}
          onClick={() => data?.parent && enter(data.parent)}
        />
        <Input
          aria-label="Folder path"
          name={name}
          required
          value={place.typed ?? data?.path ?? ''}
          onChange={(event) => setPlace(placeOfTyped(event.target.value))}
          className="flex-1 font-mono text-xs"
        />
      </div>
      <div className="h-64 overflow-y-auto rounded-lg border bg-sunken p-1">
        {error ? <ErrorNote error={error} /> : !data && <Skeleton />}
        {folders?.length === 0 && (
          <p className="py-24 text-center text-muted">
            {place.prefix ? 'No folder starts like that.' : 'There are no folders in here.'}
          </p>
        )}
        <ul aria-label="Folders">
          {folders?.map((folder) => (
            <li key={folder.path}>
              <button
                type="button"
                onClick={() => enter(folder.path)}
                className="flex h-control w-full items-center gap-2 rounded-md px-2 hover:bg-hover"
              >
                {folder.isRepository ? (
                  <FolderGit2 className="text-accent-ink" />
                ) : (
                  <Folder className="text-muted" />
                )}
                <span className="truncate">{folder.name}</span>
                {folder.isRepository && <Badge>git</Badge>}
                <ChevronRight className="ml-auto size-3.5 text-muted" />
              </button>
            </li>
          ))}
        </ul>
        {data?.truncated && (
          <p className="p-2 text-xs text-muted">
            Only the first {LIMITS.folderEntries} folders are listed. Type the path of any other.
          </p>
        )}
      </div>
      <div className="flex items-center justify-between gap-2">
        <Switch label="Hidden folders" checked={showHidden} onChange={setShowHidden} />
        {data && data.roots.length > 1 && (
          <Select label="Root" value="" onChange={enter}>
            <option value="" disabled>
              Go to a root
            </option>
            {data.roots.map((root) => (
              <option key={root}>{root}</option>
            ))}
          </Select>
        )}
      </div>
    </div>
  );
}
