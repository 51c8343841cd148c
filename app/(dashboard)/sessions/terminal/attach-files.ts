// Uploads pasted or dropped files, and gives the program their paths.
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { showError } from '@/app/ui/toast';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { quoteForShell } from '../../home/command-line';

/** Gives its path on the server. */
export async function uploadFile(sessionId: string, file: File, limitBytes: number): Promise<string> {
  if (file.size > limitBytes) {
    throw new DroverError(
      'too_large',
      `${file.name} is larger than ${formatBytes(limitBytes)}.`,
      'Copy it to the server another way.',
    );
  }
  // A dropped folder looks like a file, and would fail later as if the server were away.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new DroverError('invalid_input', `${file.name} cannot be read.`, 'Drop files, not folders.');
    });
  return (await api.call('sessions.attachFile', { id: sessionId, name: file.name || 'pasted' }, { file }))
    .path;
}

/** Each path is a paste of its own, which is how agents recognise an image. */
export async function attachFiles(
  sessionId: string,
  files: File[],
  paste: (text: string) => void,
): Promise<void> {
  for (const file of files) {
    const notice = toast.loading(`Uploading ${file.name} (${formatBytes(file.size)})`);
    await uploadFile(sessionId, file, LIMITS.attachmentBytes).then(
      (path) => paste(`${quoteForShell(path)} `),
      showError,
    );
    toast.dismiss(notice);
  }
}
