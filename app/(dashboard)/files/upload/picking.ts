// Files from the person's device: chosen in the browser's dialog, or dropped.

export interface Picked {
  files: { path: string; file: File }[];
  emptyFolders: string[];
}

export function chooseFiles(kind: 'files' | 'folder'): Promise<Picked> {
  const input = document.createElement('input');
  Object.assign(input, { type: 'file', multiple: true, hidden: true, webkitdirectory: kind === 'folder' });
  // Safari forgets an input that is not in the page.
  document.body.append(input);
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => {
      const files = [...(input.files ?? [])].map((file) => ({
        path: file.webkitRelativePath || file.name,
        file,
      }));
      input.remove();
      resolve({ files, emptyFolders: [] });
    };
    input.click();
  });
}

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  // Chromium gives a hundred at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (some.length === 0) return children;
    children.push(...some);
  }
}

async function collect(entry: FileSystemEntry, path: string, picked: Picked): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return void picked.files.push({ path, file });
  }
  const children = await childrenOf(entry as FileSystemDirectoryEntry);
  if (children.length === 0) picked.emptyFolders.push(path);
  await Promise.all(children.map((child) => collect(child, `${path}/${child.name}`, picked)));
}

export async function droppedFiles({ items }: DataTransfer): Promise<Picked> {
  const picked: Picked = { files: [], emptyFolders: [] };
  // The items can be read only until the first await.
  const walks = [...items].map(async (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry) await collect(entry, entry.name, picked);
    else if (file) picked.files.push({ path: file.name, file });
  });
  await Promise.all(walks);
  return picked;
}
