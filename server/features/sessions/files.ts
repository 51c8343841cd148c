// The files that people attach to a session.
import { join } from 'node:path';
import { DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Context } from '../../platform/actions';
import { type Config } from '../../platform/config';
import { mkdir, mkdtemp, rm, writeNew } from '../../platform/isolation/disk';
import { ownPaths } from '../../platform/isolation/scope';

/** For the files that a session's program uses. Its log always stays in the data folder. */
export function programDirOf({ paths }: Pick<Config, 'paths'>, sessionId: string): string {
  return join(ownPaths(paths).sessions, sessionId);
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
    await writeNew(path, counted(), 0o600);
    return { path, size };
  } catch (error) {
    await rm(dir, { recursive: true, force: true });
    throw error;
  }
}
