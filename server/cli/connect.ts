// Finds the server and the credential for it, and names sessions the way people do.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { allPages, type Client, createClient } from '@/lib/client';
import { routeTable } from '@/lib/contracts';
import type { Session } from '@/lib/contracts/sessions';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { readServerJson } from '../platform/config';
import { isServerRunning } from '../platform/instance';
import { pathsOf } from './options';
import { shortId } from './output';

export type Api = Client<Response, never>;

export interface Connection {
  url: string;
  token: string;
  api: Api;
}

async function locate(command: Command): Promise<{ url: string; token: string }> {
  const { DROVER_URL: url, DROVER_TOKEN: token } = process.env;
  // Inside a session, these are the way back to its own server.
  if (url && token && command.getOptionValueSource('dataDir') === 'default') return { url, token };

  const paths = pathsOf(command);
  const server = readServerJson(paths);
  // The file outlives a killed server, and the token must not go to whatever has its port now.
  if (!server || !(await isServerRunning(paths))) {
    throw new DroverError(
      'unreachable',
      `No Drover server is running for the data folder ${paths.dir}.`,
      'Start one with `drover serve`, or name its folder with --data-dir.',
    );
  }
  return { url: server.url, token: readFileSync(paths.cliToken, 'utf8').trim() };
}

export async function connect(command: Command): Promise<Connection> {
  const { url, token } = await locate(command);
  const api: Api = createClient(routeTable(), (path, request) =>
    fetch(url.replace(/\/$/, '') + path, {
      ...request,
      headers: { ...request.headers, authorization: `Bearer ${token}` },
    }).catch((error: unknown) => {
      const message = `Cannot reach Drover at ${url} (${codeOf(error) ?? messageOf(error)}).`;
      throw new DroverError('unreachable', message, 'Start it with `drover serve`.');
    }),
  );
  return { url, token, api };
}

export function allSessions(api: Api, archived: boolean): Promise<Session[]> {
  return allPages((cursor) => api.call('sessions.list', { archived, cursor, limit: LIMITS.pageItems }));
}

/** By id, by name, or by the start of an id. Of several with one name, the one that runs is meant. */
export async function findSession(api: Api, reference: string): Promise<Session> {
  const lower = reference.toLowerCase();
  for (const archived of [false, true]) {
    const sessions = await allSessions(api, archived);
    const rules: ((session: Session) => boolean)[] = [
      ({ id }) => id === lower,
      ({ name, status }) => name === reference && status === 'running',
      ({ name }) => name === reference,
      ({ name }) => name.toLowerCase() === lower,
      ({ id }) => lower !== '' && id.startsWith(lower),
    ];
    const [first, ...others] =
      rules.map((rule) => sessions.filter(rule)).find((found) => found.length > 0) ?? [];
    if (first && others.length === 0) return first;
    if (first) {
      const ids = [first, ...others].map(({ id }) => shortId(id)).join(', ');
      throw new DroverError(
        'conflict',
        `"${reference}" fits several sessions: ${ids}.`,
        'Use one of those ids.',
      );
    }
  }
  throw new DroverError('not_found', `There is no session "${reference}".`, '`drover ls` lists them.');
}
