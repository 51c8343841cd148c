// What can be done to a file or a folder, for menus and keys.
import { Copy, Download, FilePlus, FolderPlus, FolderUp, Pencil, Trash2, Upload } from 'lucide-react';
import { toast } from 'sonner';
import { api, hasCode } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { downloadFrom } from '@/app/client/download';
import { askToConfirm } from '@/app/ui/ask';
import type { MenuItem } from '@/app/ui/menu';
import { copyAndTell } from '@/app/ui/text';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { InputOf } from '@/lib/contracts';
import type { FileEntry } from '@/lib/contracts/files';
import { draftKey, takeDrafts } from './drafts';
import type { Panel } from './panel-context';
import { askForPath } from './path-dialog';
import { afterMove, foldersAbove, isAtOrBelow, joinPath, nameOf, shown } from './paths';
import { expand, moveExpanded } from './tree/expanded';
import { chooseFiles } from './upload/picking';
import { startUpload } from './upload/uploads';

export function download(input: InputOf<'files.download'>): void {
  downloadFrom(api.url('files.download', input));
}

export function askToCreate(panel: Panel, folder: string, kind: 'file' | 'folder'): void {
  askForPath({
    title: `New ${kind}`,
    action: 'Create',
    value: joinPath(folder, ''),
    help: 'Folders on the way are made too.',
    async save(wanted) {
      const { path } = await change('files.create', { id: panel.workspaceId, path: wanted, kind });
      if (kind === 'file') return () => panel.open(path, { line: 1, column: 1, length: 0 });
      return () => expand(panel.workspaceId, [...foldersAbove(path), path]);
    },
  });
}

export function askToRename({ workspaceId: id, path: openPath, open }: Panel, from: string): void {
  askForPath({
    title: `Rename ${shown(nameOf(from))}`,
    action: 'Rename',
    value: from,
    help: 'Change the folder to move it.',
    async save(wanted) {
      const { path: to } =
        wanted === from ? { path: from } : await change('files.rename', { id, path: from, to: wanted });
      return () => {
        takeDrafts(draftKey(id, from))(draftKey(id, to));
        moveExpanded(id, from, to);
        if (openPath && isAtOrBelow(from, openPath)) open(afterMove(openPath, from, to));
      };
    },
  });
}

export async function deleteEntry(panel: Panel, path: string, forGood = false): Promise<void> {
  const { workspaceId: id, path: openPath, open } = panel;
  const name = shown(nameOf(path));
  let trashId: string | null;
  try {
    ({ trashId } = await change('files.delete', { id, path, forGood }));
  } catch (error) {
    if (forGood || !(hasCode(error, 'too_large') || hasCode(error, 'disk_full'))) throw error;
    return askToConfirm({
      title: `Delete ${name} for good?`,
      text: 'There is no room for it in the trash, so this cannot be undone.',
      action: 'Delete for good',
      run: () => deleteEntry(panel, path, true),
    });
  }
  const wasOpen = openPath !== undefined && isAtOrBelow(path, openPath);
  if (wasOpen) open(undefined);
  const putDraftsBack = takeDrafts(draftKey(id, path));

  async function undo(from: string): Promise<void> {
    await change('files.restore', { id, trashId: from });
    putDraftsBack();
    toast(`Restored ${name}`);
  }
  const action = trashId && { label: 'Undo', onClick: () => attempt(undo(trashId)) };
  toast(`Deleted ${name}`, { duration: UNDO_MS, action });
}

export function askToUpload(panel: Panel, folder: string, kind: 'files' | 'folder'): void {
  attempt(chooseFiles(kind).then((picked) => startUpload(panel.workspaceId, folder, picked)));
}

export function folderActions(panel: Panel, folder: string): MenuItem[][] {
  const whole = { id: panel.workspaceId, path: folder || undefined };
  const downloads = [
    { title: `Download ${folder ? 'folder' : 'workspace'}`, icon: Download, run: () => download(whole) },
    {
      title: 'Download with ignored files',
      icon: Download,
      run: () => download({ ...whole, includeIgnored: true }),
    },
  ];
  const additions = [
    { title: 'New file', icon: FilePlus, run: () => askToCreate(panel, folder, 'file') },
    { title: 'New folder', icon: FolderPlus, run: () => askToCreate(panel, folder, 'folder') },
    { title: 'Upload files', icon: Upload, run: () => askToUpload(panel, folder, 'files') },
    { title: 'Upload a folder', icon: FolderUp, run: () => askToUpload(panel, folder, 'folder') },
  ];
  return panel.canWrite ? [additions, downloads] : [downloads];
}

export function entryActions(panel: Panel, { path, kind }: Pick<FileEntry, 'path' | 'kind'>): MenuItem[][] {
  const save = { title: 'Download', icon: Download, run: () => download({ id: panel.workspaceId, path }) };
  const changes = [
    { title: 'Rename or move', icon: Pencil, run: () => askToRename(panel, path) },
    { title: 'Delete', icon: Trash2, danger: true, run: () => attempt(deleteEntry(panel, path)) },
  ];
  return [
    ...(kind === 'folder' ? folderActions(panel, path) : []),
    [...(kind === 'file' ? [save] : []), { title: 'Copy path', icon: Copy, run: () => copyAndTell(path) }],
    ...(panel.canWrite ? [changes] : []),
  ];
}
