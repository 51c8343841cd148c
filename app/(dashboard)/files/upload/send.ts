// Sends files in one request. Only XMLHttpRequest says how far an upload is.
import { api } from '@/app/client/api';
import type { InputOf } from '@/lib/contracts';
import { DroverError, type ErrorBody } from '@/lib/errors';
import type { Picked } from './picking';

export function sendFiles(
  input: InputOf<'files.upload'>,
  files: Picked['files'],
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<void> {
  signal.throwIfAborted();
  const form = new FormData();
  // A part's header cannot spell every name.
  form.append('paths', JSON.stringify(files.map(({ path }) => path)));
  for (const { file } of files) form.append('files', file, 'file');

  const request = new XMLHttpRequest();
  const cancel = (): void => request.abort();
  signal.addEventListener('abort', cancel);
  return new Promise((resolve, reject) => {
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
    request.onloadend = () => {
      signal.removeEventListener('abort', cancel);
      if (request.status === 200) return resolve();
      const refusal = (request.response as { error?: ErrorBody } | null)?.error;
      const cause = request.status
        ? `A proxy refused the upload, with status ${request.status}.`
        : 'The upload broke off.';
      const hint = 'No file was stored in part. Check the connection, and try again.';
      reject(refusal?.code ? DroverError.from(refusal) : new DroverError('unreachable', cause, hint));
    };
    request.responseType = 'json';
    request.open('POST', api.url('files.upload', input));
    request.send(form);
  });
}
