// Text that does not come as an argument: from a file, a pipe, or typed unseen.
import { open } from 'node:fs/promises';
import { createInterface } from 'node:readline/promises';
import { type Readable, Writable } from 'node:stream';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../platform/files';
import { usage } from './failures';

export const STDIN = '-';

let stdinIsTaken = false;

export function unreadable(path: string, error: unknown): DroverError {
  return codeOf(error) === 'ENOENT'
    ? new DroverError('not_found', `There is no file ${path}.`)
    : usage(`Cannot read ${path}: ${messageOf(error)}`);
}

export async function openSource(path: string): Promise<Readable> {
  if (path === STDIN) {
    if (stdinIsTaken) throw usage('Standard input can be read only once.', 'Put the rest in files.');
    stdinIsTaken = true;
    return process.stdin;
  }
  const file = await open(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (!(await file.stat()).isDirectory()) return file.createReadStream();
  await file.close();
  throw usage(`${path} is a folder.`, 'Name a file.');
}

export async function readBytes(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (await openSource(path)) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > LIMITS.jsonBodyBytes) {
      throw new DroverError(
        'too_large',
        `${labelOf(path)} has more than ${formatBytes(LIMITS.jsonBodyBytes)}.`,
        'Send it in parts, or put it in the workspace with `drover files upload FILE`.',
      );
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function labelOf(path: string): string {
  return path === STDIN ? 'Standard input' : path;
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path), labelOf(path));
}

/** The words, or else the file, or else what is piped in. */
export async function textFrom(words: string[], file: string | undefined): Promise<string> {
  if (words.length > 0 && file !== undefined) throw usage('Give text or --file, not both.');
  if (words.length > 0) return words.join(' ');
  if (file === undefined && process.stdin.isTTY)
    throw usage('There is no text to send.', 'Give it as an argument or with --file, or pipe it in.');
  return (await readText(file ?? STDIN)).replace(/\n$/, '');
}

export async function askAtTerminal(label: string, { hidden }: { hidden: boolean }): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, next) => next() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  lines.on('SIGINT', () => process.exit(130));
  if (hidden) process.stderr.write(label);
  try {
    return await lines.question(label);
  } catch {
    throw usage('No answer was given, so nothing was done.');
  } finally {
    lines.close();
    if (hidden) process.stderr.write('\n');
  }
}

/** Typed or piped in, since other users of the machine can see arguments. */
export function readSecret(label: string): Promise<string> {
  return process.stdin.isTTY ? askAtTerminal(`${label}: `, { hidden: true }) : textFrom([], STDIN);
}
