// A session's files in the data folder: its log going out, and attachments coming in.
import { createWriteStream } from 'node:fs';
import { type FileHandle, mkdir, mkdtemp, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Context } from '../../platform/actions';
import { listSegments } from '../../platform/host-client';

/** The log as it is now. Its segments are opened first, because a busy session deletes old ones. */
export async function* readLog(dir: string): AsyncIterable<Uint8Array> {
  const parts: { file: FileHandle; size: number }[] = [];
  try {
    for (const { path, size } of listSegments(dir).reverse()) {
      const file = await open(path).catch((error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw error;
      });
      if (file) parts.unshift({ file, size });
    }
    for (const { file, size } of parts) {
      if (size > 0) yield* file.createReadStream({ end: size - 1, autoClose: false });
    }
  } finally {
    await Promise.all(parts.map(({ file }) => file.close()));
  }
}

/** A name that needs no quotes in a prompt or a shell. Its end is kept, for the extension. */
export function plainFileName(name: string): string {
  const plain = name
    .normalize()
    .replace(/^.*[/\\]/s, '')
    .replace(/[^\p{L}\p{M}\p{N}._-]+/gu, '_');
  return (
    [...plain]
      .slice(-60)
      .join('')
      .replace(/^[.-]+/, '') || 'file'
  );
}

export async function storeAttachment(
  sessionDir: string,
  name: string,
  { body, header }: Context,
): Promise<{ path: string; size: number }> {
  const refuseOver = (bytes: number): void => {
    if (bytes <= LIMITS.attachmentBytes) return;
    const message = `An attached file can have ${formatBytes(LIMITS.attachmentBytes)} at most.`;
    throw new DroverError(
      'too_large',
      message,
      'Copy it to the machine another way, and give the program its path.',
    );
  };
  refuseOver(Number(header('content-length') ?? 0));

  await mkdir(join(sessionDir, 'files'), { recursive: true, mode: 0o700 });
  // A folder each, so that every pasted "image.png" keeps its name.
  const dir = await mkdtemp(join(sessionDir, 'files', '/'));
  const path = join(dir, plainFileName(name));
  let size = 0;
  async function* counted(): AsyncIterable<Uint8Array> {
    for await (const chunk of body ?? []) {
      refuseOver((size += chunk.length));
      yield chunk;
    }
  }
  try {
    await pipeline(counted, createWriteStream(path, { mode: 0o600 }));
    return { path, size };
  } catch (error) {
    await rm(dir, { recursive: true, force: true });
    throw error;
  }
}
