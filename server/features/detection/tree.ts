// The only way that detection meets the disk: inside one folder, within limits, and without throwing.
import { constants, type Dirent } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Problem } from '@/lib/contracts/workspaces';
import { codeOf, DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../../platform/files';
import { lstat, open, opendir, realpath, stat } from '../../platform/isolation/disk';
import { isWithin } from '../../platform/safe-paths';

/** So that one folder of data does not use up the whole allowance. */
const ENTRIES_PER_FOLDER = LIMITS.detectedEntries / 4;

interface Listing {
  entries: Dirent[];
  byLowerName: Map<string, string[]>;
}

/** `dir` itself, then each folder above it up to `.`. */
export function upFrom(dir: string): string[] {
  return dir === '.' ? ['.'] : [dir, ...upFrom(dirname(dir))];
}

/** Paths are relative to the root, which is `.`. Await each call, so that a limit always cuts at the same place. */
export class Tree {
  readonly problems: Problem[] = [];
  private readonly listings = new Map<string, Listing>();
  private readonly texts = new Map<string, string | undefined>();
  private entriesLeft: number = LIMITS.detectedEntries;
  private bytesLeft: number = LIMITS.detectedTotalBytes;

  /** `root` has no links in it. */
  constructor(private readonly root: string) {}

  report(message: string, hint: string): void {
    if (this.problems.length >= LIMITS.namedFiles) return;
    if (!this.problems.some((known) => known.message === message)) this.problems.push({ message, hint });
  }

  reportTooLarge(): void {
    this.report(
      'This folder is too large to search all of it for services.',
      'If one is missing, add it to drover.toml.',
    );
  }

  /** Links to folders are left out, so no path that is built from these can leave the root. */
  async folders(dir: string): Promise<string[]> {
    const { entries } = await this.list(dir);
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(dir, name));
  }

  async files(dir: string): Promise<string[]> {
    const { entries } = await this.list(dir);
    return entries.filter((entry) => !entry.isDirectory()).map(({ name }) => join(dir, name));
  }

  /** The first of `paths` that is below `dir` in any letter case, as it is really spelt. */
  async find(dir: string, ...paths: string[]): Promise<string | undefined> {
    for (const path of paths) {
      let found: string | undefined = dir;
      for (const part of path.split('/').filter((one) => one && one !== '.')) {
        const names: string[] = (await this.list(found)).byLowerName.get(part.toLowerCase()) ?? [];
        const name = names.includes(part) ? part : names[0];
        found = name === undefined ? undefined : join(found, name);
        if (found === undefined) break;
      }
      if (found) return found;
    }
    return undefined;
  }

  /** Whether a program that asks for exactly this path gets it, which depends on the file system. */
  async answersTo(path: string): Promise<boolean> {
    return (await lstat(join(this.root, path)).catch(() => undefined)) !== undefined;
  }

  /** A file that says how to run something. If it cannot be read, that is a problem. */
  read(file: string): Promise<string | undefined> {
    return this.load(file, (error) => {
      if (error instanceof DroverError) this.report(error.message, error.hint ?? '');
      else
        this.report(
          `${file} cannot be read (${codeOf(error) ?? 'unknown cause'}).`,
          'Check that it is there, and that you may read it.',
        );
    });
  }

  /** Source code, which is only searched for signs. What cannot be read has none. */
  async skim(file: string | undefined): Promise<string> {
    return (file && (await this.load(file))) ?? '';
  }

  private async load(file: string, onError?: (error: unknown) => void): Promise<string | undefined> {
    if (this.texts.has(file)) return this.texts.get(file);
    if (this.texts.size >= LIMITS.detectedFiles || this.bytesLeft <= 0) return void this.reportTooLarge();
    let text: string | undefined;
    try {
      text = decodeText(await this.bytesOf(file), file);
    } catch (error) {
      onError?.(error);
    }
    this.texts.set(file, text);
    return text;
  }

  private async bytesOf(file: string): Promise<Uint8Array> {
    const refusal = (what: string, hint: string): DroverError =>
      new DroverError('invalid_config', `${file} ${what}, so it was not read.`, hint);
    const path = await realpath(join(this.root, file));
    if (!isWithin(this.root, path))
      throw refusal('is a link that leads out of the workspace', 'Put a copy in its place.');
    const stats = await stat(path);
    if (!stats.isFile()) throw refusal('is not an ordinary file', 'Remove it, or put a file in its place.');
    if (stats.size > LIMITS.detectedFileBytes)
      throw refusal(
        `is larger than ${LIMITS.detectedFileBytes / 2 ** 20} MB`,
        'Add its services to drover.toml.',
      );
    this.bytesLeft -= stats.size;
    // The flags hold if it has become a pipe or a link since.
    const handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(stats.size)).finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  }

  private async list(dir: string): Promise<Listing> {
    const known = this.listings.get(dir);
    if (known) return known;
    const isReal = dir === '.' || (await this.folders(dirname(dir))).includes(dir);
    const entries = isReal ? await this.entriesOf(dir).catch(() => []) : [];
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    const byLowerName = new Map<string, string[]>();
    for (const { name } of entries)
      byLowerName.set(name.toLowerCase(), [...(byLowerName.get(name.toLowerCase()) ?? []), name]);
    const listing = { entries, byLowerName };
    this.listings.set(dir, listing);
    return listing;
  }

  private async entriesOf(dir: string): Promise<Dirent[]> {
    const entries: Dirent[] = [];
    if (this.entriesLeft <= 0 || this.listings.size >= LIMITS.detectedFiles) {
      this.reportTooLarge();
      return entries;
    }
    for await (const entry of await opendir(join(this.root, dir), 256)) {
      this.entriesLeft -= 1;
      if (entries.push(entry) < ENTRIES_PER_FOLDER) continue;
      if (dir === '.') this.reportTooLarge();
      break;
    }
    return entries;
  }
}
