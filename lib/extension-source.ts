// Where an extension came from, in one line, for the page and the command line.
import type { ExtensionSource } from './contracts/extensions';

export function describeSource(source: ExtensionSource): string {
  if ('path' in source) return source.path;
  const { url, folder, ref, commit } = source;
  const at = ref && ref !== commit && ref !== 'HEAD' ? `${ref} (${commit.slice(0, 7)})` : commit.slice(0, 7);
  return [url, folder, at].filter(Boolean).join(' · ');
}
