// Streams the files of a multipart form into a folder of drafts.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { z } from 'zod';
import { path } from '@/lib/contracts/common';
import { DroverError, messageOf } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Context } from '../../platform/actions';
import { parseInput } from '../../platform/errors';
import { writeNew } from '../../platform/isolation/disk';

const HOW = 'Send multipart/form-data with parts called "files", as curl -F files=@FILE does.';
/** For `paths` and `sha256` together. */
const MAX_FIELD_BYTES = 4 * 1024 * 1024;

export interface Received {
  name: string;
  draft: string;
  size: number;
  sha256: string;
}

function tooLarge(message: string): DroverError {
  return new DroverError('too_large', `${message} Nothing was stored.`, 'Send it in parts.');
}

function refuseLargeRequest(bytes: number): void {
  if (bytes <= LIMITS.uploadRequestBytes) return;
  throw tooLarge(`One upload can have ${formatBytes(LIMITS.uploadRequestBytes)} at most.`);
}

function malformed(reason: string): DroverError {
  return new DroverError('invalid_input', `The upload cannot be read: ${reason.replace(/\.$/, '')}.`, HOW);
}

function createParser(contentType = ''): BusboyInstance {
  if (!/^multipart\/form-data/i.test(contentType)) throw malformed('it is not a multipart form');
  try {
    return Busboy({
      headers: { 'content-type': contentType },
      preservePath: true,
      limits: { fieldSize: MAX_FIELD_BYTES },
    });
  } catch (error) {
    throw malformed(messageOf(error));
  }
}

/** Browsers and curl escape these three characters, and no others. */
function nameFromHeader(fileName: string | undefined): string {
  if (!fileName || fileName.includes('\ufffd')) {
    throw new DroverError(
      'invalid_input',
      'A file has no name, or one that is not UTF-8.',
      'Name it in its part, or in a "paths" field before the files.',
    );
  }
  return fileName.replace(/%(22|0A|0D)/g, decodeURIComponent);
}

function parsePaths(json: string): string[] {
  try {
    return z.array(path).parse(JSON.parse(json));
  } catch {
    throw malformed('"paths" is not a JSON array of paths');
  }
}

async function store(part: Readable, name: string, draft: string, signal: AbortSignal): Promise<Received> {
  const hash = createHash('sha256');
  let size = 0;
  async function* measured(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      if ((size += chunk.length) > LIMITS.uploadFileBytes) {
        throw tooLarge(`${name} is over ${formatBytes(LIMITS.uploadFileBytes)}, the most for one file.`);
      }
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(part, measured, (chunks: AsyncIterable<Buffer>) => writeNew(draft, chunks), { signal });
  return { name, draft, size, sha256: hash.digest('hex') };
}

/** `check` sees each name before its bytes are read, so that a refusal comes early. */
export async function receiveForm(
  { body, header }: Context,
  dir: string,
  check: (name: string) => Promise<unknown>,
): Promise<{ files: Received[]; checksums: string[] }> {
  refuseLargeRequest(Number(header('content-length') ?? 0));
  const parser = createParser(header('content-type'));
  const failure = new AbortController();
  const { signal } = failure;
  const fail = (error: unknown): void => failure.abort(error);
  const broken = (error: unknown): void => fail(malformed(messageOf(error)));

  const files: Received[] = [];
  const checksums: string[] = [];
  let paths: string[] | undefined;
  let fieldBytes = 0;
  // One step at a time, in the order of the form. After a failure the rest do nothing.
  let steps = Promise.resolve();
  const queue = (step: () => void | Promise<void>): void => {
    steps = steps.then(() => (signal.aborted ? undefined : step())).catch(fail);
  };

  parser.on('error', broken);
  parser.on('field', (field, value, _, isCut) =>
    queue(() => {
      if (isCut || (fieldBytes += value.length) > MAX_FIELD_BYTES) {
        throw tooLarge(`The fields of an upload can have ${formatBytes(MAX_FIELD_BYTES)} at most.`);
      }
      if (field === 'sha256') checksums.push(value);
      else if (field === 'paths' && files.length === 0) paths = parsePaths(value);
      else throw malformed(`the text field "${field}" has no meaning there; options go in the query`);
    }),
  );
  parser.on('file', (_, part, fileName) => {
    part.on('error', (error) => /terminated early/.test(error.message) && broken(error));
    queue(async () => {
      if (files.length === LIMITS.uploadFiles)
        throw tooLarge(`One upload can have ${files.length} files at most.`);
      const { name } = parseInput(z.object({ name: path }), {
        name: paths?.[files.length] ?? nameFromHeader(fileName),
      });
      await check(name);
      files.push(await store(part, name, join(dir, String(files.length)), signal));
    });
  });

  let isOver = false;
  const finished = once(parser, 'finish', { signal }).then(() => void (isOver = true), fail);
  try {
    let bytes = 0;
    for await (const chunk of body ?? []) {
      refuseLargeRequest((bytes += chunk.length));
      signal.throwIfAborted();
      if (!isOver && !parser.write(chunk)) await once(parser, 'drain', { signal });
    }
    parser.end();
  } catch (error) {
    fail(error);
  }
  await finished;
  await steps;
  signal.throwIfAborted();
  if (files.length === 0) throw malformed('it holds no file');
  if (paths && paths.length !== files.length) throw malformed('"paths" does not have one path for each file');
  return { files, checksums };
}
