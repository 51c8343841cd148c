// Runs ripgrep over a workspace, and hands over its output one record at a time.
import { once } from 'node:events';
import { relative } from 'node:path';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { spawn } from '../../platform/isolation/programs';
import type { Root } from './paths';

/** A match in a minified file is its whole line, with an entry for each hit. */
const MAX_RECORD_BYTES = 8 * 1024 * 1024;

export interface Scope {
  root: Root;
  isPlain: boolean;
  env: Record<string, string>;
  signal: AbortSignal;
}

function scopeArguments({ root, isPlain }: Scope): string[] {
  const privateDir = root.privateDir && relative(root.dir, root.privateDir).replace(/[^\w/]/gu, '\\$&');
  return [
    ...['--no-config', '--no-messages', '--hidden', '--iglob=!.git'],
    ...(isPlain ? ['--no-require-git', '--no-ignore-parent'] : []),
    ...(privateDir ? [`--iglob=!/${privateDir}`] : []),
  ];
}

/** `take` returns false once it has enough. The answer says whether every record was taken. */
export async function ripgrep(
  scope: Scope,
  args: string[],
  separator: '\n' | '\0',
  take: (record: Buffer) => boolean,
): Promise<boolean> {
  // Loaded late: on a platform that it has no binary for, only searching should fail.
  const { rgPath } = await import('@vscode/ripgrep');
  scope.signal.throwIfAborted();
  // The scope comes last, since a later glob wins.
  const child = spawn({
    argv: [rgPath, ...args, ...scopeArguments(scope), '--', '.'],
    cwd: scope.root.dir,
    env: scope.env,
  });
  await once(child, 'spawn');
  const closed = once(child, 'close');
  const stop = (): void => void child.kill();
  const timer = setTimeout(stop, LIMITS.searchSeconds * 1000);
  scope.signal.addEventListener('abort', stop);
  let complaint = '';
  child.stderr
    .setEncoding('utf8')
    .on('data', (text: string) => (complaint = (complaint + text).slice(0, 4000)));

  let isComplete = true;
  let parts: Buffer[] = [];
  let size = 0;
  const keep = (part: Buffer): void => void ((size += part.length) <= MAX_RECORD_BYTES && parts.push(part));
  try {
    for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
      let start = 0;
      for (let end; (end = chunk.indexOf(separator, start)) >= 0; start = end + 1) {
        keep(chunk.subarray(start, end));
        if (size > MAX_RECORD_BYTES) isComplete = false;
        else if (!take(Buffer.concat(parts))) return false;
        [parts, size] = [[], 0];
      }
      keep(chunk.subarray(start));
    }
    await closed;
  } finally {
    clearTimeout(timer);
    scope.signal.removeEventListener('abort', stop);
    stop();
  }
  if (child.exitCode === 2 && /^rg: (?!No files were searched)/.test(complaint)) {
    const reason = /^error: (.*)/m.exec(complaint)?.[1] ?? complaint.slice('rg: '.length).split('\n')[0];
    throw new DroverError(
      'invalid_input',
      `This cannot be searched for: ${reason}.`,
      'Check the pattern and the file filter. A match cannot span lines.',
    );
  }
  return isComplete && child.signalCode === null;
}
