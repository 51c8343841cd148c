import { API_PREFIX } from '@/lib/route';

/** By a link, so that the browser streams it to the disk: it may be larger than memory. */
export function save(name: string): void {
  const href = `${API_PREFIX}/backups/${encodeURIComponent(name)}/download`;
  Object.assign(document.createElement('a'), { href, download: name }).click();
}
