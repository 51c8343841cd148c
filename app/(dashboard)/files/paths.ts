// Paths within a workspace. The top is the empty string.

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

export function joinPath(folder: string, name: string): string {
  return folder ? `${folder}/${name}` : name;
}

export function foldersAbove(path: string): string[] {
  const folder = folderOf(path);
  return folder ? [...foldersAbove(folder), folder] : [];
}

export function isAtOrBelow(top: string, path: string): boolean {
  return path === top || path.startsWith(`${top}/`);
}

/** Where `path` is once `from` has become `to`. */
export function afterMove(path: string, from: string, to: string): string {
  return isAtOrBelow(from, path) ? to + path.slice(from.length) : path;
}

/** Makes control characters, stray bytes and changes of direction visible, one character for one. */
export function shown(text: string): string {
  return (
    text
      // Few fonts have the picture for a line feed.
      .replaceAll('\n', '¶')
      .replace(/[\0-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)))
      .replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069\uf780-\uf7ff]/g, '\ufffd')
  );
}

/** The file that a link in the document at `from` means, or undefined if it leads anywhere else. */
export function linkedPath(from: string, href: string): string | undefined {
  if (/^([a-z][a-z\d+.-]*:|[/\\]{2}|#|$)/i.test(href)) return undefined;
  try {
    const base = `file:///${from.split('/').map(encodeURIComponent).join('/')}`;
    return decodeURIComponent(new URL(href, base).pathname).replace(/^\/|\/$/g, '') || undefined;
  } catch {
    return undefined;
  }
}
