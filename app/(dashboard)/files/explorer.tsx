// The panel's first pane: the tree or the search, under one toolbar.
import { ChevronsDownUp, FilePlus, FileSearch, TextSearch, Upload } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Menu } from '@/app/ui/menu';
import { useCommands } from '../shell/commands';
import { useControlKey } from './control-key';
import { askToCreate, askToUpload, folderActions } from './file-actions';
import { usePanel } from './panel-context';
import { folderOf } from './paths';
import { openGoToFile } from './search/open-go-to-file';
import { TextSearchView } from './search/text-search';
import { collapseAll } from './tree/expanded';
import { Tree } from './tree/tree';
import { UnsavedFiles } from './unsaved-files';

export function Explorer({ className }: { className: string }): ReactNode {
  const panel = usePanel();
  const [isSearching, setSearching] = useState(false);
  const section = useRef<HTMLElement>(null);
  const here = folderOf(panel.path ?? '');
  const actions = folderActions(panel, '');
  const collapse = { title: 'Collapse all', icon: ChevronsDownUp, run: () => collapseAll(panel.workspaceId) };

  function search(): void {
    setSearching(true);
    // In a narrow panel the open file covers this pane.
    if (section.current?.offsetWidth === 0) panel.open(undefined);
  }

  useCommands([
    { title: 'Go to file', icon: FileSearch, run: () => openGoToFile(panel) },
    { title: 'Search in files', icon: TextSearch, run: search },
    ...actions.flat().map((action) => ({ ...action, title: `Files: ${action.title}` })),
  ]);

  useControlKey('p', () => openGoToFile(panel));

  return (
    <section ref={section} aria-label="Explorer" className={classes('flex min-h-0 flex-col', className)}>
      <div className="flex shrink-0 items-center border-b p-1">
        <button
          type="button"
          title="Go to file (Ctrl+P, ⌘P)"
          onClick={() => openGoToFile(panel)}
          className="flex h-control min-w-0 flex-1 items-center gap-2 rounded-md px-2 text-muted hover:bg-hover hover:text-ink"
        >
          <FileSearch />
          <span className="truncate">Go to file</span>
        </button>
        <IconButton
          icon={TextSearch}
          label="Search in files"
          aria-pressed={isSearching}
          onClick={() => setSearching(!isSearching)}
        />
        {panel.canWrite && (
          <>
            <IconButton icon={FilePlus} label="New file" onClick={() => askToCreate(panel, here, 'file')} />
            <IconButton icon={Upload} label="Upload files" onClick={() => askToUpload(panel, '', 'files')} />
          </>
        )}
        <Menu label="Workspace files" groups={[...actions, [collapse]]} />
      </div>
      <TextSearchView isShown={isSearching} close={() => setSearching(false)} />
      {!isSearching && <Tree />}
      <UnsavedFiles />
    </section>
  );
}
