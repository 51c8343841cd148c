// A backup's passphrase, which is never an argument: other users of the machine can see those.
import { Option } from 'commander';
import { DroverError } from '@/lib/errors';
import { expandHome } from '../platform/config';
import { usage } from './failures';
import { readSecret, readText, STDIN } from './input';

export function passphraseOption(): Option {
  return new Option(
    '--passphrase <@file>',
    'read the passphrase from this file, or with - from standard input',
  );
}

async function givenPassphrase(source: string | undefined): Promise<string | undefined> {
  if (source === undefined) return undefined;
  if (source !== STDIN && !source.startsWith('@'))
    throw usage('--passphrase takes @FILE or -, not the passphrase itself.', 'Leave it out to be asked.');
  const text =
    source === STDIN ? await readSecret('Passphrase') : await readText(expandHome(source.slice(1)));
  if (text.trim()) return text.trim();
  throw usage('The passphrase is empty.');
}

export async function newPassphrase(source: string = STDIN): Promise<string | undefined> {
  const passphrase = await givenPassphrase(source);
  if (source !== STDIN || !process.stdin.isTTY || passphrase === (await readSecret('Once more')).trim())
    return passphrase;
  throw usage('The two passphrases differ, so nothing was done.', 'Run it again.');
}

/** Asks only once the backup has turned out to need one. */
export async function withPassphrase<Result>(
  source: string | undefined,
  attempt: (passphrase: string | undefined) => Promise<Result>,
): Promise<Result> {
  return attempt(await givenPassphrase(source)).catch(async (error: unknown) => {
    const isWanted = error instanceof DroverError && error.message.endsWith('needs its passphrase.');
    if (!isWanted || !process.stdin.isTTY) throw error;
    return attempt(await givenPassphrase(STDIN));
  });
}
