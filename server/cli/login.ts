// `drover login`, `logout` and `servers`.
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Command, Option } from 'commander';
import { isApiKey } from '@/lib/api-keys';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { writePrivateFile } from '../platform/files';
import { usage } from './failures';
import { readSecret } from './input';
import { examples } from './options';
import { note, print, table } from './output';
import { LOCAL, readSaved, type Saved, savedPath, type SavedServer, savedServer } from './saved-servers';
import { apiAt } from './transport';
import { authorityFor, type TrustOptions } from './trust';

interface LoginOptions extends TrustOptions {
  name?: string;
  username?: string;
  key?: boolean;
  allowHttp?: boolean;
}

/** A link to any of its pages will do. With no scheme it is HTTPS, but for this machine. */
export function originOf(address: string): string {
  const text = address.trim();
  const whole = text.includes('://') ? text : `https://${text}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw usage(
      'That is not the address of a server.',
      'It looks like https://192.168.1.20:4180, with no password in it.',
    );
  return whole !== text && isThisMachine(url.origin) ? new URL(`http://${text}`).origin : url.origin;
}

function isThisMachine(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}

async function save(saved: Saved): Promise<void> {
  await mkdir(dirname(savedPath()), { recursive: true, mode: 0o700 });
  await writePrivateFile(savedPath(), `${JSON.stringify(saved, null, 2)}\n`);
}

/** Without its token. */
function shown({ name, url, username }: SavedServer): Omit<SavedServer, 'token'> {
  return { name, url, username };
}

function noteOverruling(command: Command): void {
  const variable = ['DROVER_SERVER', 'DROVER_DATA_DIR', 'DROVER_TOKEN'].find((name) => process.env[name]);
  if (variable) note(command, `${variable} is set here, and wins over that. --server NAME wins over both.`);
}

type Api = ReturnType<typeof apiAt>;
type Credential = Pick<SavedServer, 'username' | 'token'>;

async function byKey(api: Api): Promise<Credential> {
  const token = (await readSecret('API key')).trim();
  return { token, username: (await api.call('keys.check', { apiKey: token })).username };
}

async function byPassword(api: Api, url: string, username: string): Promise<Credential> {
  const password = await readSecret(`Password of ${username}`);
  const { token } = await api.call('auth.login', { username, password }).catch((error: unknown) => {
    if (codeOf(error) !== 'unauthenticated') throw error;
    throw new DroverError(
      'unauthenticated',
      messageOf(error),
      `Run \`drover login ${url}\` again, with --username if you are not ${username}.`,
    );
  });
  return { username, token };
}

async function login(address: string, options: LoginOptions, command: Command): Promise<void> {
  const { servers } = await readSaved();
  const url = servers.find(({ name }) => name === address)?.url ?? originOf(address);
  if (url.startsWith('http:') && !isThisMachine(url) && !options.allowHttp) {
    throw new DroverError(
      'forbidden',
      `Over plain HTTP, others on the network could read your password on its way to ${url}.`,
      `Start that server with --lan, and run \`drover login ${url.replace('http:', 'https:')}\`. On a network that is encrypted itself, add --allow-http.`,
    );
  }
  const earlier = servers.find((server) => server.url === url);
  const name = options.name ?? earlier?.name ?? new URL(url).host;
  const isIt = (server: SavedServer): boolean => server.name.toLowerCase() === name.toLowerCase();
  if (name.toLowerCase() === LOCAL || !/^\S{1,100}$/.test(name))
    throw usage(`A server's name is one word, and not "${LOCAL}".`);
  if (servers.some((server) => isIt(server) && server.url !== url))
    throw usage(
      `Another server is saved as ${name}.`,
      `Give another --name, or first run \`drover logout ${name}\`.`,
    );

  const ca = await authorityFor(url, options, earlier?.ca);
  const api = apiAt({ url, token: '', ca });
  // So that nobody types a password for a server that is not there.
  await api.call('system.health', {});
  const { username, token } = options.key
    ? await byKey(api)
    : await byPassword(api, url, options.username ?? earlier?.username ?? 'admin');

  const server = { name, url, username, token, ca };
  await save({
    current: name,
    servers: [...(await readSaved()).servers.filter((other) => !isIt(other)), server],
  });
  const replaced = servers.find(isIt);
  // Its token is of no more use, and may have ended already.
  if (replaced && !isApiKey(replaced.token))
    await apiAt(replaced)
      .call('auth.logout', {})
      .catch(() => undefined);
  print(
    command,
    shown(server),
    `Logged in as ${username}. Commands now go to ${name}; \`drover servers use ${LOCAL}\` goes back.`,
  );
  noteOverruling(command);
}

async function logout(reference: string | undefined, _: unknown, command: Command): Promise<void> {
  const saved = await readSaved();
  if ((reference ?? saved.current) === LOCAL)
    throw usage("This machine's server needs no login.", 'Name another. `drover servers` lists them.');
  const server = savedServer(saved, reference ?? saved.current);
  await save({
    current: saved.current === server.name ? LOCAL : saved.current,
    servers: saved.servers.filter((other) => other !== server),
  });
  print(command, shown(server), `Logged out of ${server.name}.`);
  if (isApiKey(server.token)) return note(command, 'Its API key still works, until it is revoked.');
  await apiAt(server)
    .call('auth.logout', {})
    .catch((error: unknown) => {
      if (codeOf(error) === 'unauthenticated') return;
      note(
        command,
        `The server was not told: ${messageOf(error)} End the login there with \`drover devices revoke\`.`,
      );
    });
}

async function list(_: unknown, command: Command): Promise<void> {
  const { current, servers } = await readSaved();
  const items = [{ name: LOCAL, url: null, username: null }, ...servers.map(shown)].map((server) => ({
    ...server,
    current: server.name === current,
  }));
  const rows = items.map((item) => [
    item.current ? '*' : '',
    item.name,
    item.url ?? "the data folder's",
    item.username ?? '',
  ]);
  print(command, { items, nextCursor: null }, table([['', 'NAME', 'ADDRESS', 'USER'], ...rows]));
}

async function use(reference: string, _: unknown, command: Command): Promise<void> {
  const saved = await readSaved();
  const current = reference === LOCAL ? LOCAL : savedServer(saved, reference).name;
  await save({ ...saved, current });
  print(command, { current }, `Commands now go to ${current}.`);
  noteOverruling(command);
}

export function addLoginCommands(program: Command): void {
  const add = (parent: Command, form: string, description: string): Command =>
    parent.command(form).description(description).option('--json', 'print the answer as JSON');

  examples(
    add(program, 'login <url>', 'log in to a server on another machine, and use it from now on')
      .option('--username <name>', 'who you are there (default: admin); the password is typed or piped in')
      .addOption(
        new Option('--key', 'use an API key, typed or piped in, in place of a password').conflicts(
          'username',
        ),
      )
      .option('--name <name>', 'what to call it (default: its host and port)')
      .option('--fingerprint <sha256>', 'of its own authority, as `drover serve --lan` prints it')
      .addOption(
        new Option('--ca <file>', 'the certificate of the authority that vouches for it').conflicts(
          'fingerprint',
        ),
      )
      .option('--allow-http', 'send the password over plain HTTP to another machine')
      .action(login),
    'login https://192.168.1.20:4180 --name desk',
    'ls --server desk',
  );
  add(program, 'logout [server]', 'end the login to a saved server, and forget it').action(logout);
  const servers = program.command('servers').description('list the saved servers, or choose among them');
  add(servers, 'list', 'list them; * marks the one in use').action(list);
  add(servers, 'use <server>', `use this one from now on; ${LOCAL} is this machine's`).action(use);
  examples(servers, 'servers', 'servers use desk');
}
