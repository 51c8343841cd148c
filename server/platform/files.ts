// Reads text as people save it, and writes files whole or not at all.
import { randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { detectEncoding } from '@/lib/encoding';
import { DroverError } from '@/lib/errors';

/** Drops a byte-order mark and makes every line end LF. `label` names the file in the error. */
export function decodeText(bytes: Uint8Array, label: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length;
    throw new DroverError(
      'invalid_config',
      `${label}, line ${line}: this is not UTF-8 text.`,
      'Save it as UTF-8.',
    );
  }
}

/** For the server's own files; a user's go through isolation/disk.ts. For the owner alone. A crash leaves the old content or the new. */
export async function writePrivateFile(path: string, content: string, mode = 0o600): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    const file = await open(draft, 'wx', mode);
    await file
      .writeFile(content)
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
