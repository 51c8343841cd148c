// Finds the server that a command means, and the credential for it.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { DroverError } from '@/lib/errors';
import { readServerJson } from '../platform/config';
import { isServerRunning } from '../platform/running';
import { pathsOf } from './options';
import { LOCAL, readSaved, savedServer } from './saved-servers';
import { type Api, apiAt, type Endpoint } from './transport';

export type { Api };

interface Located extends Endpoint {
  /** The name of a saved server. Its folders are not this machine's. */
  remote?: string;
}

export interface Connection extends Located {
  api: Api;
}

async function local(command: Command): Promise<Located> {
  const paths = pathsOf(command);
  const server = readServerJson(paths);
  // The file outlives a killed server, and the token must not go to whatever has its port now.
  if (!server || !(await isServerRunning(paths))) {
    throw new DroverError(
      'unreachable',
      `No Drover server is running for the data folder ${paths.dir}.`,
      'Start one with `drover serve`, name its folder with --data-dir, or use another with `drover login URL`.',
    );
  }
  return { url: server.url, token: readFileSync(paths.cliToken, 'utf8').trim() };
}

async function locate(command: Command): Promise<Located> {
  const folderFrom = command.getOptionValueSource('dataDir');
  const isOverruled = folderFrom === 'cli' && command.getOptionValueSource('server') === 'env';
  const named = isOverruled ? undefined : command.opts<{ server?: string }>().server;
  if (named === LOCAL || (named === undefined && folderFrom !== 'default')) return local(command);

  const { DROVER_URL: url, DROVER_TOKEN: token } = process.env;
  // Inside a session, these are the way back to its own server.
  if (named === undefined && url && token) {
    if (/^https?:\/\//i.test(url) && URL.canParse(url)) return { url, token };
    throw new DroverError(
      'invalid_config',
      `DROVER_URL is not a web address: ${url}`,
      'Correct it, or unset it and run `drover login URL`.',
    );
  }

  const saved = await readSaved();
  if ((named ?? saved.current) === LOCAL) return local(command);
  const server = savedServer(saved, named ?? saved.current);
  return { url: server.url, token: server.token, ca: server.ca, remote: server.name };
}

let latest: Connection | undefined;

export async function connect(command: Command): Promise<Connection> {
  const located = await locate(command);
  latest = { ...located, api: apiAt(located) };
  return latest;
}

/** For the advice after a failure. */
export function lastConnection(): Connection | undefined {
  return latest;
}
