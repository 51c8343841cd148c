// The files of the next message. Each is uploaded at once, so that the draft keeps only its path.
import { FileText, Image as ImageIcon, LoaderCircle, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { IconButton } from '@/app/ui/button';
import { showError } from '@/app/ui/toast';
import type { Offers } from '@/lib/contracts/chats';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { filesOf, setDraftFiles, useDrafts } from '../../sessions/outbox/store';
import { uploadFile } from '../../sessions/terminal/attach-files';

const IMAGE_TYPES = /^image\/(png|jpeg|gif|webp)$/;
const CHIP = 'flex h-control max-w-56 min-w-0 items-center gap-1.5 rounded-lg bg-hover pl-2 text-xs';

const useUploads = create<{ uploads: { sessionId: string; file: File }[] }>(() => ({ uploads: [] }));
/** By path. They last until the page is reloaded, or the file leaves the draft. */
const thumbnails = new Map<string, string>();

useDrafts.subscribe(({ files }) => {
  const kept = new Set(Object.values(files).flatMap((list) => list.map(({ path }) => path)));
  for (const [path, url] of thumbnails) {
    if (kept.has(path)) continue;
    URL.revokeObjectURL(url);
    thumbnails.delete(path);
  }
});

export function useIsUploading(id: string): boolean {
  return useUploads(({ uploads }) => uploads.some(({ sessionId }) => sessionId === id));
}

async function attachOne(id: string, file: File, offers: Offers | null | undefined): Promise<void> {
  const { name, size, type: mediaType } = file;
  const under = useUploads.getState().uploads.filter(({ sessionId }) => sessionId === id).length;
  if (filesOf(useDrafts.getState(), id).length + under >= LIMITS.chatAttachments) {
    const message = `A message can have ${LIMITS.chatAttachments} files at most.`;
    throw new DroverError('limit_reached', message, 'Send the others with the next one.');
  }
  if (IMAGE_TYPES.test(mediaType) && offers?.abilities.images === false)
    throw new DroverError(
      'invalid_input',
      `${name} is an image, which this model cannot see.`,
      'Choose another model.',
    );

  useUploads.setState(({ uploads }) => ({ uploads: [...uploads, { sessionId: id, file }] }));
  try {
    const path = await uploadFile(id, file, LIMITS.chatAttachmentBytes);
    if (IMAGE_TYPES.test(mediaType)) thumbnails.set(path, URL.createObjectURL(file));
    setDraftFiles(id, [...filesOf(useDrafts.getState(), id), { path, name, size, mediaType }]);
  } finally {
    useUploads.setState(({ uploads }) => ({ uploads: uploads.filter((upload) => upload.file !== file) }));
  }
}

export function attach(id: string, files: File[], offers: Offers | null | undefined): void {
  for (const file of files) attachOne(id, file, offers).catch(showError);
}

export function DraftFiles({ id }: { id: string }): ReactNode {
  const files = useDrafts((state) => filesOf(state, id));
  const uploads = useUploads().uploads.filter(({ sessionId }) => sessionId === id);
  if (files.length + uploads.length === 0) return null;
  return (
    <ul aria-label="Attached files" className="flex max-h-28 flex-wrap gap-1.5 overflow-y-auto px-2 pt-2">
      {files.map((file) => {
        const thumbnail = thumbnails.get(file.path);
        const Icon = IMAGE_TYPES.test(file.mediaType) ? ImageIcon : FileText;
        return (
          <li key={file.path} title={`${file.name}, ${formatBytes(file.size)}`} className={CHIP}>
            {thumbnail ? (
              <img src={thumbnail} alt="" className="-ml-1 size-6 rounded object-cover" />
            ) : (
              <Icon className="size-3.5 text-muted" />
            )}
            <span className="truncate">{file.name}</span>
            <IconButton
              icon={X}
              label={`Remove ${file.name}`}
              onClick={() =>
                setDraftFiles(
                  id,
                  files.filter((other) => other !== file),
                )
              }
              className="-ml-1 *:size-3.5"
            />
          </li>
        );
      })}
      {uploads.map(({ file }, index) => (
        <li key={index} className={`${CHIP} pr-3 text-muted`}>
          <LoaderCircle role="img" aria-label="Uploading" className="size-3.5 animate-spin" />
          <span className="truncate">{file.name}</span>
        </li>
      ))}
    </ul>
  );
}
