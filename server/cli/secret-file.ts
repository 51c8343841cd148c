// A secret setting can be `@FILE`, which keeps it out of the environment and the process list.
import { readFileSync, statSync } from 'node:fs';
import { codeOf, DroverError } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../platform/files';

/** `@@` at the start stands for one `@`. `label` names the setting in an error. */
export function secretOf(
  value: string | undefined,
  label: string,
  resolvePath: (path: string) => string,
): string | undefined {
  if (!value?.startsWith('@')) return value;
  if (value.startsWith('@@')) return value.slice(1);
  const path = resolvePath(value.slice(1));
  // Not its name: that may be a password which happens to start with @.
  const bad = (cause: string, hint: string): DroverError =>
    new DroverError('invalid_config', `${label} starts with @, so it names a file, and that ${cause}.`, hint);

  let bytes: Buffer | undefined;
  try {
    const stats = statSync(path);
    if (stats.isFIFO() || (stats.isFile() && stats.size <= LIMITS.secretFileBytes))
      bytes = readFileSync(path);
  } catch (error) {
    throw codeOf(error) === 'EACCES'
      ? bad('may not be read', 'Check its owner and mode.')
      : bad('does not exist', 'Correct the path, or write @@ for a value that starts with @.');
  }
  if (!bytes || bytes.length > LIMITS.secretFileBytes)
    throw bad(
      `is not a file of at most ${formatBytes(LIMITS.secretFileBytes)}`,
      'Name one with only the secret in it.',
    );
  const secret = decodeText(bytes, `The file of ${label}`).replace(/^\n+|\n+$/g, '');
  if (!secret.trim()) throw bad('is empty', 'Write the secret into it.');
  if (secret.includes('\n')) throw bad('has several lines', 'Leave only the secret in it.');
  return secret;
}
