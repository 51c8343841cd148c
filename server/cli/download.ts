// Passes on an answer that is not JSON.
import { createWriteStream, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { type Answer, type Endpoint, lost } from './transport';

/** To standard output, or to a file, which changes only once all has come. */
export async function copyTo({ url }: Endpoint, { body }: Answer, file?: string): Promise<void> {
  // A device or a pipe must not be replaced.
  const isPlain = file !== undefined && (statSync(file, { throwIfNoEntry: false })?.isFile() ?? true);
  const draft = isPlain ? `${file}.${process.pid}.part` : undefined;
  try {
    if (file === undefined) return await pipeline(body, process.stdout, { end: false });
    await pipeline(body, createWriteStream(draft ?? file));
    if (draft) await rename(draft, file);
  } catch (error) {
    if (draft) await rm(draft, { force: true });
    if (file === undefined || codeOf(error) === 'ECONNRESET') throw lost(url, error);
    throw new DroverError(
      'invalid_input',
      `Cannot write ${file}: ${messageOf(error)}`,
      'Give --output another path.',
    );
  }
}
