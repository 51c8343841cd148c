// Makes a copy of an extension ready to run, apart from whatever is installed.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { ExtensionRow } from '@/db/schema';
import type { Parts } from '../parts';
import { compile } from './compile';
import { installDependencies } from './dependencies';
import { fetchInto, type Whence } from './fetch';
import { BUILD_FILE, removeAll, STAGING_FOLDER } from './layout';
import { readManifest } from './manifest';

export type Staged = Pick<
  ExtensionRow,
  'name' | 'version' | 'description' | 'source' | 'copy' | 'allowScripts'
>;

interface Order {
  whence: Whence;
  allowScripts: boolean;
  signal: AbortSignal;
  /** Throws before anything slow is done, or any script run. */
  checkName(name: string): void;
}

/** `use` moves `dir` away if it wants to keep it. */
export async function withStaged<Result>(
  { root, git, loginEnv, stopping }: Parts,
  { whence, allowScripts, checkName, ...order }: Order,
  use: (staged: Staged, dir: string) => Promise<Result>,
): Promise<Result> {
  const copy = `copy-${randomBytes(4).toString('hex')}`;
  const dir = join(root, STAGING_FOLDER, copy);
  const signal = AbortSignal.any([order.signal, stopping]);
  try {
    const source = await fetchInto(git, whence, dir, signal);
    const manifest = await readManifest(dir);
    const { name, version = null, description = null } = manifest;
    checkName(name);
    await installDependencies({ dir, manifest, allowScripts, env: await loginEnv.ofServer(), signal });
    await compile(dir, manifest, BUILD_FILE);
    return await use({ name, version, description, source, copy, allowScripts }, dir);
  } finally {
    await removeAll(dir);
  }
}
