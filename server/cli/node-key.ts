// `drover node key` and `drover node join`: hand the shared key from one data folder to another.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import type { Command } from 'commander';
import { DroverError } from '@/lib/errors';
import { createDataFolder } from '../platform/config';
import { writePrivateFile } from '../platform/files';
import { readSecret as readOwnSecret } from '../platform/secrets';
import { usage } from './failures';
import { readSecret } from './input';
import { dataDirOption, pathsOf } from './options';
import { print } from './output';
import { secretOf } from './secret-file';
import { fromUser } from './serve';

const PREFIX = 'drover-key';

const checkOf = (body: string): string => createHash('sha256').update(body).digest('hex').slice(0, 8);

/** With a check at its end, so that a key which was cut short in copying is not taken for another. */
export function writeKey(secret: string): string {
  const body = Buffer.from(secret).toString('base64url');
  return `${PREFIX}.${body}.${checkOf(body)}`;
}

export function readKey(text: string): string {
  // A terminal or a mail may have wrapped it, or a shell quoted it.
  const [prefix, body = '', check, more] = text.replace(/[\s"'`\0\uFEFF\uFFFD]/g, '').split('.');
  if (prefix === PREFIX && check === checkOf(body) && more === undefined)
    return Buffer.from(body, 'base64url').toString();
  throw new DroverError(
    'invalid_input',
    prefix === PREFIX
      ? 'That key is cut short or altered.'
      : `That is no shared key, which starts with ${PREFIX}.`,
    'Copy the whole line that `drover node key` prints on the first node.',
  );
}

async function showKey(command: Command): Promise<void> {
  const { secret, dir } = pathsOf(command);
  if (!existsSync(secret))
    throw new DroverError(
      'not_found',
      `${dir} has no key yet.`,
      'Run this on the first node, once Drover has started there.',
    );
  const key = writeKey(await readOwnSecret(secret));
  print(command, { key }, key);
}

async function join(file: string | undefined, command: Command): Promise<void> {
  if (file && !file.startsWith('@'))
    throw usage(
      'A key does not belong in a command line, where others can read it.',
      'Type it in, pipe it in, or give @FILE.',
    );
  const paths = pathsOf(command);
  const secret = readKey(secretOf(file, 'The key', fromUser) ?? (await readSecret('Shared key')));
  const old = existsSync(paths.secret) ? readFileSync(paths.secret, 'utf8').trim() : undefined;
  if (old === secret)
    return print(command, { changed: false, oldKey: null }, 'This node has that key already.');
  const { isServed } = await import('../platform/instance');
  if (await isServed(paths))
    throw new DroverError(
      'conflict',
      'Drover is running with another key.',
      'Run `drover stop` first. Sessions go on.',
    );

  createDataFolder(paths);
  const oldKey = old === undefined ? null : `${paths.secret}.before-${Date.now()}`;
  if (oldKey) renameSync(paths.secret, oldKey);
  await writePrivateFile(paths.secret, secret);
  const kept = oldKey ? ` Its old one is kept as ${oldKey}.` : '';
  print(
    command,
    { changed: true, oldKey },
    `This node has the shared key.${kept} Start it with the same --database-url as the others.`,
  );
}

export function addNodeCommand(program: Command): void {
  const node = program.command('node').description('hand the shared key to another machine');
  const sub = (name: string, description: string): Command =>
    node
      .command(name)
      .description(description)
      .addOption(dataDirOption())
      .option('--json', 'print it as JSON');
  sub('key', "print this data folder's key, which opens every secret").action((_, command: Command) =>
    showKey(command),
  );
  sub('join [@file]', 'make a key, typed or piped in, that of this data folder').action(
    (file: string | undefined, _, command: Command) => join(file, command),
  );
}
