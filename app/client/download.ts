// Saves an action's answer as a file.
import type { ActionName, InputOf } from '@/lib/contracts';
import { api } from './api';

/** Safari reads the file only once the user has agreed to the download. */
const KEEP_MS = 60_000;

/** For what may be too large to hold in the page. The browser shows its progress. */
export function downloadFrom(href: string, name = ''): void {
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

export function saveFile(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  downloadFrom(href, name);
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

/** Fetched first, since a link would save a refusal as the file. */
export async function download<Name extends ActionName>(name: Name, input: InputOf<Name>): Promise<void> {
  const response = await api.open(name, input);
  const fileName = /UTF-8''(.*)/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '';
  saveFile(await response.blob(), decodeURIComponent(fileName));
}
