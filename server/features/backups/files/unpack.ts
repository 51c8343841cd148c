// Writes a backup's files into an empty folder, and nowhere else.
import { type FileHandle, mkdir, open, realpath, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf } from '@/lib/errors';
import { damaged, type Entry } from '../archive/format';
import { isAllowedPath, staysInUnit } from './areas';

const PRIVATE = { recursive: true, mode: 0o700 };

function refuseClash(error: unknown): never {
  throw /^(EEXIST|ENOTDIR|EISDIR)$/.test(codeOf(error) ?? '')
    ? damaged('two of its files have one path')
    : error;
}

export class Unpacker {
  private current: { file: FileHandle; changed: Date } | undefined;
  /** Made last, so that no file is written through one. */
  private readonly links: { path: string; target: string }[] = [];

  /** A real path. Without one, entries are only checked. */
  constructor(private readonly dir: string | undefined) {}

  async take(entry: Entry, bytes: Buffer): Promise<void> {
    if (entry.type === 'more') return this.current?.file.writeFile(bytes);
    if (!('path' in entry)) return;
    await this.endFile();
    if (!isAllowedPath(entry.path) || (entry.type === 'link' && !staysInUnit(entry.path, entry.target)))
      throw damaged(`the path ${JSON.stringify(entry.path)} leads outside of what a backup may hold`);
    if (!this.dir) return;

    const path = join(this.dir, entry.path);
    await mkdir(entry.type === 'folder' ? path : dirname(path), PRIVATE).catch(refuseClash);
    if (entry.type === 'link') this.links.push({ path, target: entry.target });
    if (entry.type !== 'file') return;
    const file = await open(path, 'wx', entry.mode & 0o777).catch(refuseClash);
    this.current = { file, changed: new Date(entry.changedMs) };
    await file.writeFile(bytes);
  }

  async finish(): Promise<void> {
    await this.endFile();
    for (const { path, target } of this.links) {
      if ((await realpath(dirname(path))) !== dirname(path)) throw damaged('a link lies within a link');
      await symlink(target, path).catch(refuseClash);
    }
  }

  async close(): Promise<void> {
    await this.current?.file.close();
    this.current = undefined;
  }

  private async endFile(): Promise<void> {
    await this.current?.file.utimes(this.current.changed, this.current.changed);
    await this.close();
  }
}
