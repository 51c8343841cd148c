// The servers that `drover login` has saved.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import type { Endpoint } from './transport';

/** Always means the server of the data folder. */
export const LOCAL = 'local';

export interface SavedServer extends Endpoint {
  name: string;
  username: string;
}

export interface Saved {
  /** The one that commands use. */
  current: string;
  servers: SavedServer[];
}

export function savedPath(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'drover', 'servers.json');
}

export async function readSaved(): Promise<Saved> {
  try {
    const bytes = readFileSync(savedPath());
    const { decodeText } = await import('../platform/files');
    const { current = LOCAL, servers = [] } = JSON.parse(decodeText(bytes, 'It')) as Partial<Saved>;
    const isWhole = ({ name, url, token }: SavedServer): boolean =>
      [name, url, token].every((field) => typeof field === 'string') && URL.canParse(url);
    if (!servers.every(isWhole)) throw new Error('a server lacks its name, url or token');
    return { current, servers };
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) return { current: LOCAL, servers: [] };
    throw new DroverError(
      'invalid_config',
      `Cannot read ${savedPath()}: ${messageOf(error)}`,
      'Mend it, or delete it and run `drover login URL` again.',
    );
  }
}

/** By its name or its address. */
export function savedServer({ servers }: Saved, reference: string): SavedServer {
  const lower = reference.toLowerCase().replace(/\/$/, '');
  const found =
    servers.find(({ name }) => name.toLowerCase() === lower) ?? servers.find(({ url }) => url === lower);
  if (found) return found;
  throw new DroverError(
    'not_found',
    `No server "${reference}" is saved. The choices: ${[LOCAL, ...servers.map(({ name }) => name)].join(', ')}.`,
    'Add one with `drover login URL`.',
  );
}
