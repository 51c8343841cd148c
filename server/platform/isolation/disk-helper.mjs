// Does the server's file operations as one account. It gives up root by itself, which also keeps that account
// from attaching a debugger to it.
import { Stats } from 'node:fs';
import * as fs from 'node:fs/promises';

const [name = '', uid, gid] = process.argv.slice(2);
/** @type {{ initgroups(user: string, group: number): void, setgid(id: number): void, setuid(id: number): void }} */
const self = /** @type {never} */ (process);
self.initgroups(name, Number(gid));
self.setgid(Number(gid));
self.setuid(Number(uid));

/** @type {Map<number, fs.FileHandle>} */
const files = new Map();
const KINDS = /** @type {const} */ (['isFile', 'isDirectory', 'isSymbolicLink']);

/**
 * @param {{ id: number, method: string, args: unknown[], file?: number }} request
 * @returns {Promise<unknown>}
 */
async function perform({ id, method, args, file }) {
  const target = /** @type {Record<string, (...args: unknown[]) => Promise<unknown>>} */ (
    /** @type {unknown} */ (file === undefined ? fs : files.get(file))
  );
  if (method === 'close') return files.delete(file ?? 0) ? target.close?.() : undefined;
  const result = await target[method]?.(...args);
  if (method === 'open') return (files.set(id, /** @type {fs.FileHandle} */ (result)), id);
  if (result instanceof Stats) return Object.fromEntries(Object.entries(result));
  if (method !== 'readdir') return result;
  return /** @type {(string | Buffer | import('node:fs').Dirent)[]} */ (result).map((entry) =>
    typeof entry === 'string' || Buffer.isBuffer(entry)
      ? entry
      : { name: entry.name, kind: KINDS.find((kind) => entry[kind]()) },
  );
}

process.on('disconnect', () => process.exit());
process.on('message', (/** @type {Parameters<typeof perform>[0]} */ request) => {
  perform(request).then(
    (result) => process.send?.({ id: request.id, result }),
    (/** @type {NodeJS.ErrnoException} */ { message, code, path, syscall }) =>
      process.send?.({ id: request.id, error: { message, code, path, syscall } }),
  );
});
