// Uploads in progress. They go on when the panel is left.
import { toast } from 'sonner';
import { create } from 'zustand';
import { api, hasCode, hintOf } from '@/app/client/api';
import { refreshReads, staleReads } from '@/app/client/changes';
import { attempt } from '@/app/ui/toast';
import { DroverError, messageOf } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { foldersAbove, joinPath, nameOf, shown } from '../paths';
import { expand } from '../tree/expanded';
import { askToOverwrite } from './overwrite-dialog';
import type { Picked } from './picking';
import { sendFiles } from './send';

/** Small enough that a broken connection costs little, unless one file is larger. */
const BATCH = { files: 200, bytes: 64 * 1024 * 1024 };

type Files = Picked['files'];

export interface Upload {
  key: number;
  workspaceId: string;
  label: string;
  sentBytes: number;
  totalBytes: number;
  cancel(): void;
}

export const useUploads = create<{ uploads: Upload[] }>(() => ({ uploads: [] }));
let nextKey = 0;

const sizeOf = (files: Files): number => files.reduce((sum, { file }) => sum + file.size, 0);

function inBatches(files: Files): Files[] {
  const batches: Files[] = [];
  for (const each of files) {
    const last = batches.at(-1);
    if (last && last.length < BATCH.files && sizeOf(last) + each.file.size <= BATCH.bytes) last.push(each);
    else batches.push([each]);
  }
  return batches;
}

async function run(id: string, fresh: Files, replacing: Files, emptyFolders: string[]): Promise<void> {
  const all = [...fresh, ...replacing];
  const label = all.length === 1 && all[0] ? shown(nameOf(all[0].path)) : count(all.length, 'file');
  const over = new AbortController();
  const key = nextKey++;
  const upload = {
    key,
    workspaceId: id,
    label,
    sentBytes: 0,
    totalBytes: sizeOf(all),
    cancel: () => over.abort(),
  };
  const update = (next: (uploads: Upload[]) => Upload[]): void =>
    useUploads.setState(({ uploads }) => ({ uploads: next(uploads) }));
  update((uploads) => [...uploads, upload]);
  window.addEventListener('beforeunload', (event) => event.preventDefault(), { signal: over.signal });

  const done = { files: 0, bytes: 0 };
  try {
    // Apart, so that only the files that the person was asked about can be replaced.
    for (const files of [fresh, replacing]) {
      for (const batch of inBatches(files)) {
        await sendFiles({ id, overwrite: files === replacing }, batch, over.signal, (share) => {
          const sentBytes = done.bytes + share * sizeOf(batch);
          update((uploads) => uploads.map((each) => (each.key === key ? { ...each, sentBytes } : each)));
        });
        done.files += batch.length;
        done.bytes += sizeOf(batch);
      }
    }
    for (const path of emptyFolders) {
      await api.call('files.create', { id, path, kind: 'folder' }).catch((error: unknown) => {
        if (!hasCode(error, 'conflict')) throw error;
      });
    }
    toast(`Uploaded ${label}`);
  } catch (error) {
    const stored = done.files > 0 ? `${done.files} of ${label} arrived.` : '';
    if (over.signal.aborted) toast('Upload cancelled', { description: stored });
    else toast.error(messageOf(error), { description: `${stored} ${hintOf(error) ?? ''}`, duration: 15_000 });
  } finally {
    over.abort();
    update((uploads) => uploads.filter((each) => each.key !== key));
    await refreshReads(staleReads('files.upload', id));
  }
}

export async function startUpload(id: string, folder: string, picked: Picked): Promise<void> {
  const isWanted = (path: string): boolean => !/(^|\/)\.git(\/|$)/i.test(path);
  const files = picked.files
    .filter(({ path }) => isWanted(path))
    .map(({ path, file }) => ({ path: joinPath(folder, path), file }));
  const emptyFolders = picked.emptyFolders.filter(isWanted).map((path) => joinPath(folder, path));
  if (files.length < picked.files.length) toast('What is in .git is left out');
  if (files.length + emptyFolders.length === 0) return;
  const large = files.find(({ file }) => file.size > LIMITS.uploadFileBytes);
  if (large) {
    const message = `${shown(large.path)} is over ${formatBytes(LIMITS.uploadFileBytes)}, the most for one file.`;
    throw new DroverError('too_large', message, 'Nothing was uploaded. Leave it out, or split it.');
  }

  const existing = new Set<string>();
  for (let at = 0; at < files.length; at += LIMITS.uploadFiles) {
    const paths = files.slice(at, at + LIMITS.uploadFiles).map(({ path }) => path);
    for (const path of (await api.call('files.existing', { id, paths })).paths) existing.add(path);
  }
  const fresh = files.filter(({ path }) => !existing.has(path));
  function proceed(replace: boolean): void {
    expand(id, foldersAbove(`${folder}/`));
    attempt(run(id, fresh, replace ? files.filter(({ path }) => existing.has(path)) : [], emptyFolders));
  }
  if (existing.size === 0) proceed(false);
  else askToOverwrite([...existing], fresh.length > 0, proceed);
}
