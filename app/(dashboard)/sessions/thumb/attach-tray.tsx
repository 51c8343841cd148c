// Uploads from the camera, the gallery or the files, and puts the paths in the text box.
import { Camera, File as FileIcon, Images } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/app/ui/button';
import { addToDraft } from '../outbox/store';
import { attachFiles } from '../terminal/attach-files';

const SOURCES = [
  { title: 'Camera', icon: Camera, attributes: { accept: 'image/*', capture: 'environment' as const } },
  { title: 'Gallery', icon: Images, attributes: { accept: 'image/*', multiple: true } },
  { title: 'File', icon: FileIcon, attributes: { multiple: true } },
];

export function attachToDraft(sessionId: string, files: Iterable<File>): void {
  void attachFiles(sessionId, [...files], (path) => addToDraft(sessionId, path, ' '));
}

export function AttachTray({
  sessionId,
  open,
  close,
}: {
  sessionId: string;
  open: boolean;
  close: () => void;
}): ReactNode {
  // The fields stay in the page while the tray is closed: iOS forgets one that is not, with the picture.
  return (
    <div hidden={!open} className="flex shrink-0 gap-1.5 border-t p-1.5">
      {SOURCES.map(({ title, icon, attributes }) => (
        <span key={title} className="flex flex-1">
          <Button
            icon={icon}
            className="flex-1"
            onClick={({ currentTarget }) => {
              currentTarget.parentElement?.querySelector('input')?.click();
              close();
            }}
          >
            {title}
          </Button>
          <input
            hidden
            type="file"
            {...attributes}
            onChange={({ target }) => {
              attachToDraft(sessionId, target.files ?? []);
              target.value = '';
            }}
          />
        </span>
      ))}
    </div>
  );
}
