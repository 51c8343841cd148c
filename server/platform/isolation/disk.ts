// node:fs/promises for all that belongs to a user: done by their OS account, if they have one.
import { randomUUID } from 'node:crypto';
import type { Dirent, Mode, PathLike } from 'node:fs';
import * as fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { nameFromBytes, nameToBytes } from '../file-names';
import { createAccountDisk, type DiskCall, type OpenHandle } from './account-disk';
import { currentAccount, perAccount, sandboxedSiteOf } from './scope';

export { constants, type Dirent } from 'node:fs';
export type { OpenHandle };

const direct: DiskCall = (method, args) =>
  (fs[method as keyof typeof fs] as (...args: unknown[]) => Promise<unknown>)(...args);
const disk = perAccount((account) => (account ? createAccountDisk(account) : direct));

/** Where a path leads, also one that is yet to be made. Undefined for a link to nothing. */
async function destinationOf(call: DiskCall, path: string): Promise<string | undefined> {
  const real = await call('realpath', [nameToBytes(path), 'buffer']).catch(() => undefined);
  if (real) return nameFromBytes(real as Buffer);
  const isLink = await call('readlink', [nameToBytes(path)]).catch(() => undefined);
  return isLink ? undefined : placeOf(call, path);
}

/** The same, but a link at the end is not followed. */
async function placeOf(call: DiskCall, path: string): Promise<string | undefined> {
  const parent = path === dirname(path) ? undefined : await destinationOf(call, dirname(path));
  return parent && join(parent, basename(path));
}

/** A link that a sandboxed program has left must not lead the server where that program could not go. */
async function refuseEscape(call: DiskCall, given: unknown, follows: boolean): Promise<void> {
  const path = Buffer.isBuffer(given) ? nameFromBytes(given) : String(given);
  const site = sandboxedSiteOf(path);
  if (!site) return;
  const real = await (follows ? destinationOf : placeOf)(call, path);
  if (real && `${real}/`.startsWith(`${site.path}/`)) return;
  throw Object.assign(new Error(`${path} leads out of a sandboxed workspace.`), { code: 'ENOENT', path });
}

/** `paths` says for each leading argument whether a link at its end is followed. */
function routed<Name extends keyof typeof fs>(method: Name, ...paths: boolean[]): (typeof fs)[Name] {
  return (async (...args: unknown[]) => {
    const call = disk();
    for (const [index, follows] of paths.entries()) await refuseEscape(call, args[index], follows);
    return call(method, args);
  }) as (typeof fs)[Name];
}

export const access = routed('access', true);
export const chmod = routed('chmod', true);
export const chown = routed('chown', true);
export const copyFile = routed('copyFile', true, true);
export const cp = routed('cp', false, false);
export const link = routed('link', false, false);
export const lstat = routed('lstat', false);
export const mkdir = routed('mkdir', true);
export const mkdtemp = routed('mkdtemp', false);
export const readdir = routed('readdir', true);
export const readFile = routed('readFile', true);
export const readlink = routed('readlink', false);
export const realpath = routed('realpath', true);
export const rename = routed('rename', false, false);
export const rm = routed('rm', false);
export const rmdir = routed('rmdir', false);
export const stat = routed('stat', true);
export const unlink = routed('unlink', false);
export const utimes = routed('utimes', true);
export const writeFile = routed('writeFile', true);
export const open: (path: PathLike, flags?: string | number, mode?: Mode) => Promise<OpenHandle> = routed(
  'open',
  true,
);

export async function symlink(target: PathLike, path: PathLike): Promise<void> {
  await refuseEscape(disk(), path, false);
  await disk()('symlink', [target, path]);
}

export async function opendir(path: string, bufferSize: number): Promise<AsyncIterable<Dirent> | Dirent[]> {
  if (currentAccount() || sandboxedSiteOf(path)) return readdir(path, { withFileTypes: true });
  return fs.opendir(path, { bufferSize });
}

/** Makes a file of what arrives, and flushes it. */
export async function writeNew(path: string, chunks: AsyncIterable<Uint8Array>, mode?: Mode): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    for await (const chunk of chunks) await file.writeFile(chunk);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** For the owner alone. A crash leaves the old content or the new. */
export async function replaceFile(path: string, content: string | Uint8Array, mode = 0o600): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await writeFile(draft, content, { flag: 'wx', mode, flush: true });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
