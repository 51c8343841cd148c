// One changed file: its version, its two sides and its hunks.
import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { Readable } from 'node:stream';
import type { FileDiff } from '@/lib/contracts/review';
import { LIMITS } from '@/lib/limits';
import type { RawAnswer } from '../../platform/actions';
import type { Repo } from '../../platform/repo/repo';
import { type Blob, SUBMODULE_MODE, type TreeChange } from '../../platform/repo/tree-diff';
import { hunksBetween } from './hunks';

const IMAGE_TYPES = new Map(
  Object.entries({
    png: 'png',
    jpg: 'jpeg',
    jpeg: 'jpeg',
    gif: 'gif',
    webp: 'webp',
    avif: 'avif',
    bmp: 'bmp',
    ico: 'x-icon',
    svg: 'svg+xml',
  }),
);

export function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

export function versionOf(change: TreeChange): string {
  return digest(change.old?.oid, change.old?.mode, change.new?.oid, change.new?.mode);
}

export function kindOf({ old, new: next, lines }: TreeChange): FileDiff['kind'] {
  if (old?.mode === SUBMODULE_MODE || next?.mode === SUBMODULE_MODE) return 'repository';
  if (!lines) return 'binary';
  return lines.additions + lines.deletions > LIMITS.diffLines ? 'huge' : 'text';
}

export async function sizeOfBlob(repo: Repo, blob: Blob | undefined): Promise<number | null> {
  return blob && blob.mode !== SUBMODULE_MODE ? Number(await repo.run(['cat-file', '-s', blob.oid])) : null;
}

export async function readBlob(repo: Repo, blob: Blob | undefined): Promise<Buffer> {
  if (blob?.mode === SUBMODULE_MODE) return Buffer.from(`Commit ${blob.oid}\n`);
  return blob ? repo.bytes(['cat-file', 'blob', blob.oid]) : Buffer.alloc(0);
}

/** Git takes UTF-16 for binary. */
function asUtf8(bytes: Buffer): Buffer {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return encoding ? Buffer.from(new TextDecoder(encoding).decode(bytes)) : bytes;
}

/** `repo` must be one that may be written to freely: a side that git does not have as text is stored first. */
export async function diffFile(repo: Repo, change: TreeChange): Promise<FileDiff> {
  const sides = [change.old, change.new];
  const [oldSize = null, newSize = null] = await Promise.all(sides.map((blob) => sizeOfBlob(repo, blob)));
  const kind = kindOf(change);
  const facts = {
    ...{ path: change.path, version: versionOf(change), kind, oldSize, newSize, hunks: [], canSplit: false },
    ...{ oldMode: change.old?.mode ?? null, newMode: change.new?.mode ?? null },
  };
  if (kind === 'huge' || Math.max(oldSize ?? 0, newSize ?? 0) > LIMITS.diffFileBytes) {
    return { ...facts, kind: kind === 'binary' ? kind : 'huge' };
  }
  if (kind === 'text' && change.old && change.new) {
    const canSplit = change.old.path === change.path && sides.every((blob) => blob?.mode.startsWith('100'));
    return { ...facts, canSplit, hunks: await hunksBetween(repo, change.old.oid, change.new.oid) };
  }

  const stored = await Promise.all(sides.map((blob) => readBlob(repo, blob)));
  const texts = stored.map(asUtf8);
  const isUtf16 =
    texts.some((text, side) => text !== stored[side]) && !texts.some((text) => text.includes(0));
  if (kind === 'binary' && !isUtf16) return facts;
  const [oldOid = '', newOid = ''] = await Promise.all(texts.map((text) => repo.writeBlob(text)));
  return {
    ...facts,
    kind: kind === 'binary' ? 'text' : kind,
    hunks: await hunksBetween(repo, oldOid, newOid),
  };
}

/** Anything but an image is plain text, whatever its name, so that no browser runs it. */
export function contentOf(blob: Blob, bytes: Buffer): RawAnswer {
  const image = IMAGE_TYPES.get(extname(blob.path).slice(1).toLowerCase());
  const content = image ? bytes : asUtf8(bytes);
  return {
    body: Readable.from([content]),
    length: content.length,
    mediaType: image ? `image/${image}` : 'text/plain; charset=utf-8',
  };
}
