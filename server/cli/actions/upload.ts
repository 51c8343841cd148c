// The body of an action that takes files.
import { openAsBlob } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { DroverError } from '@/lib/errors';
import { usage } from '../failures';
import { openSource, readBytes, STDIN, unreadable } from '../input';
import { printable } from '../output';
import type { Extras } from '../transport';
import type { Spec } from './spec';
import type { Input } from './values';

/** A field for the file's name is filled in from the file. */
export function nameAfterFile({ fields }: Spec, input: Input, file: string | undefined): void {
  const field = fields.find(({ name }) => name === 'fileName' || name === 'name');
  if (field && !field.subject && file && file !== STDIN) input[field.name] ??= basename(file);
}

export async function oneFile(input: Input, file: string | undefined): Promise<Extras> {
  // The server has the file already.
  if (file === undefined && input.path !== undefined) return {};
  if (file === undefined && process.stdin.isTTY)
    throw usage('There is no file to send.', 'Give --file, or pipe it in.');
  return { body: await openSource(file ?? STDIN), headers: { 'content-type': 'application/octet-stream' } };
}

async function addTo(form: FormData, path: string, name: string): Promise<void> {
  try {
    const stats = await stat(path);
    if (stats.isFile()) return form.append('files', await openAsBlob(path), name);
    if (!stats.isDirectory()) throw new Error('it is neither a file nor a folder');
    for (const entry of await readdir(path, { withFileTypes: true })) {
      if (entry.isFile() || entry.isDirectory())
        await addTo(form, join(path, entry.name), `${name}/${entry.name}`);
      else console.error(printable(`Left out ${join(path, entry.name)}, which is a link or a special file.`));
    }
  } catch (error) {
    throw error instanceof DroverError ? error : unreadable(path, error);
  }
}

export async function manyFiles(paths: string[], as: string | undefined): Promise<Extras> {
  if (as === undefined ? paths.length === 0 || paths.includes(STDIN) : paths.length > 1)
    throw usage('Name the files to send, or pipe one in and name it with --as.');
  const form = new FormData();
  for (const path of paths.length > 0 ? paths : [STDIN]) {
    if (path === STDIN) form.append('files', new Blob([new Uint8Array(await readBytes(STDIN))]), as);
    else await addTo(form, path, as ?? basename(resolve(path)));
  }
  const { body, headers } = new Response(form);
  return {
    body: Readable.fromWeb(body as ReadableStream),
    headers: { 'content-type': headers.get('content-type') ?? '' },
  };
}
