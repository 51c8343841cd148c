// Copies an extension's files from a repository or a folder. Nothing of it runs here.
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { ExtensionSource } from '@/lib/contracts/extensions';
import { DroverError } from '@/lib/errors';
import { count, formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { expandHome } from '../../../platform/config';
import { type Git, withoutCredentials } from '../../../platform/git';
import { exists, folderWithinRoots, isWithin } from '../../../platform/safe-paths';
import { openFolder } from '../../../platform/sources/folder';
import { type GitAddress, openRepository, readGitAddress } from '../../../platform/sources/git';
import { isUnder, sizeOf, type Source } from '../../../platform/sources/source';
import { removeAll } from './layout';
import { noManifest } from './manifest';

export type Whence = { path: string } | GitAddress;

export function readWhence({ path, url, ref, folder }: Partial<GitAddress & { path: string }>): Whence {
  if (path && !url && !ref && !folder) return { path };
  if (path || !url) {
    const hint = 'A ref and a folder go with a URL only.';
    throw new DroverError('invalid_input', 'Give either the URL of a repository, or a path.', hint);
  }
  if (withoutCredentials(url) === url) return readGitAddress({ url, ref, folder });
  const message = 'The URL holds a name or a password, which would be stored with it.';
  throw new DroverError(
    'invalid_input',
    message,
    'Leave them out, and use an SSH key or a credential helper.',
  );
}

async function copyOut(source: Source, folder: string, label: string, dir: string): Promise<void> {
  const inside = (path: string): string => (folder ? path.slice(folder.length + 1) : path);
  const entries = source.entries.filter(({ path }) => isUnder(folder, path));
  if (!entries.some(({ path }) => inside(path) === 'package.json')) throw noManifest(label);
  if (entries.length > LIMITS.extensionFiles || sizeOf(entries) > LIMITS.extensionBytes) {
    const limits = `${count(LIMITS.extensionFiles, 'file')} or ${formatBytes(LIMITS.extensionBytes)}`;
    const hint = 'Give the extension a folder of its own. node_modules and .git do not count.';
    throw new DroverError('too_large', `${label} has more than ${limits}.`, hint);
  }
  // Links last, so that nothing is written through one.
  entries.sort((a, b) => Number(a.isLink) - Number(b.isLink));
  const contents = await source.read(entries.map(({ path }) => path));
  for (const [index, { path, isLink, executable }] of entries.entries()) {
    const [target, content = Buffer.alloc(0)] = [join(dir, inside(path)), contents[index]];
    const leadsTo = isLink ? content.toString() : '';
    if (isAbsolute(leadsTo) || !isWithin(dir, resolve(dirname(target), leadsTo))) {
      const message = `${inside(path)} is a link that leads out of the package.`;
      throw new DroverError('invalid_config', message, 'Put a copy of the file in its place.');
    }
    await mkdir(dirname(target), { recursive: true });
    await (isLink
      ? symlink(leadsTo, target)
      : writeFile(target, content, { mode: executable ? 0o755 : 0o644 }));
  }
}

/** Makes the folder `dir`. */
export async function fetchInto(
  git: Git,
  whence: Whence,
  dir: string,
  signal: AbortSignal,
): Promise<ExtensionSource> {
  if ('path' in whence) {
    // Any folder: the roots are for projects, and an admin who installs code is bound by nothing.
    const path = await folderWithinRoots(['/'], whence.path);
    if (!(await exists(join(path, 'package.json')))) throw noManifest(path);
    await copyOut(await openFolder(path, LIMITS.extensionFiles), '', path, dir);
    return { path: resolve(expandHome(whence.path)) };
  }
  const scratch = `${dir}.git`;
  try {
    await mkdir(scratch, { recursive: true });
    const { url, ref, folder = '' } = whence;
    const source = await openRepository(git, scratch, whence, signal);
    await copyOut(source, folder, folder ? `${folder} of ${url}` : url, dir);
    return { url, ref, folder: whence.folder, commit: source.commit };
  } finally {
    await removeAll(scratch);
  }
}
