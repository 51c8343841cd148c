// The few things that node:fs does not do as needed here: any name, and no waiting on a pipe.
import { constants, type Stats } from 'node:fs';
import { codeOf, DroverError } from '@/lib/errors';
import { nameFromBytes, nameToBytes } from '../../platform/file-names';
import * as fs from '../../platform/isolation/disk';

const CHUNK_BYTES = 256 * 1024;

/** For `catch`: a missing path gives undefined. */
export function ifMissing(error: unknown): undefined {
  if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error) ?? '')) return undefined;
  throw error;
}

/** Of a link itself, not of what it leads to. */
export function statsOf(path: string): Promise<Stats | undefined> {
  return fs.lstat(nameToBytes(path)).catch(ifMissing);
}

export async function realPathOf(path: string): Promise<string | undefined> {
  return fs.realpath(nameToBytes(path), 'buffer').then(nameFromBytes, ifMissing);
}

export async function namesIn(folder: string): Promise<string[]> {
  const names = await fs.readdir(nameToBytes(folder), 'buffer').catch(ifMissing);
  return (names ?? []).map(nameFromBytes).sort();
}

export function remove(path: string): Promise<void> {
  return fs.rm(nameToBytes(path), { recursive: true, force: true });
}

export interface OpenFile {
  handle: fs.OpenHandle;
  stats: Stats;
}

/** Undefined unless it is a regular file. The flags hold even if a pipe or a link has just taken its place. */
export async function openFile(path: string): Promise<OpenFile | undefined> {
  const flags = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;
  const handle = await fs.open(nameToBytes(path), flags).catch(ifMissing);
  if (!handle) return undefined;
  const stats = await handle.stat();
  if (stats.isFile()) return { handle, stats };
  await handle.close();
  return undefined;
}

/** Exactly the size that it had when it was opened, which the reader has been promised. Closes the file. */
export async function* bytesOf({ handle, stats }: OpenFile, label: string): AsyncIterable<Buffer> {
  try {
    for (let left = stats.size; left > 0;) {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(Math.min(left, CHUNK_BYTES)));
      if (bytesRead === 0) throw new DroverError('conflict', `${label} shrank while it was downloaded.`);
      left -= bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

/** Links stay links. Pipes, sockets and devices hold no data, and are left out. */
export async function copyTree(from: string, to: string): Promise<void> {
  const [source, target] = [nameToBytes(from), nameToBytes(to)];
  const stats = await fs.lstat(source);
  if (stats.isSymbolicLink()) return fs.symlink(await fs.readlink(source, 'buffer'), target);
  if (stats.isDirectory()) {
    await fs.mkdir(target);
    for (const name of await namesIn(from)) await copyTree(`${from}/${name}`, `${to}/${name}`);
    await fs.chmod(target, stats.mode);
  } else if (stats.isFile()) await fs.copyFile(source, target, constants.COPYFILE_EXCL);
  else return;
  await fs.utimes(target, stats.atime, stats.mtime);
}
