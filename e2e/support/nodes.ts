// Several Drovers on one Postgres, each with its own home and data folder, and its own address on loopback.
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { Drover, type DroverOptions } from './drover';
import { outsidePostgres } from './outside-postgres';
import { until } from './until';

/** A way to a port that can be cut as a network is: nothing is refused, and nothing arrives. */
async function wireTo(port: () => number, host = '127.0.0.1') {
  const sockets = new Set<Socket>();
  let isCut = false;
  let lastWords: string | undefined;
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host, port: port(), noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('error', () => undefined)
        .on('data', (bytes) => {
          if (!isCut) to.write(bytes);
          isCut ||= lastWords !== undefined && bytes.includes(lastWords);
        });
      from.on('close', () => (sockets.delete(from), isCut || to.destroySoon()));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const dropAll = () => sockets.forEach((socket) => socket.destroy());
  return {
    port: (server.address() as AddressInfo).port,
    /** At once, or just after those words have gone through. */
    cut(after?: string) {
      [isCut, lastWords] = [after === undefined, after];
      return until('the wire to be cut', () => isCut);
    },
    mend: () => (([isCut, lastWords] = [false, undefined]), dropAll()),
    close: () => (server.close(), dropAll()),
  };
}

export type TestNode = Drover & {
  name: string;
  id: string;
  cut(after?: string): Promise<true>;
  mend(): void;
};

export class Nodes {
  readonly all: TestNode[] = [];
  databaseUrl = '';
  private readonly postgres = outsidePostgres();
  private readonly closers: (() => void)[] = [];

  /** Each but the first is handed the shared key, unless `withKey` is false. With `cuttable`, it has `cut` and `mend`. */
  async add(
    name: string,
    {
      withKey = true,
      cuttable = false,
      args = [],
      prepare,
      ...options
    }: DroverOptions & { withKey?: boolean; cuttable?: boolean; prepare?(drover: Drover): unknown } = {},
  ) {
    const url = new URL((this.databaseUrl ||= await this.postgres.start()));
    const port = Number(url.port);
    const wire = cuttable ? await wireTo(() => port) : undefined;
    if (wire) this.closers.push(wire.close);
    url.port = String(wire?.port ?? port);
    const [first] = this.all;
    const host = `127.0.0.${this.all.length + 1}`;
    const flags = ['--database-url', url.href, '--node-name', name, '--host', host, ...args];
    const node = Object.assign(new Drover({ ...options, args: flags }), {
      name,
      id: '',
      cut: wire?.cut,
      mend: wire?.mend,
    }) as TestNode;
    this.all.push(node);
    // One login is good on all of them.
    if (first) node.token = first.token;
    if (first && withKey) await this.handKeyTo(node);
    await prepare?.(node);
    await node.serve();
    node.id = (await node.api.call('nodes.list', {})).items.find(({ isThis }) => isThis)!.id;
    return node;
  }

  async handKeyTo(node: Drover) {
    const { stdout: key } = await this.all[0].cli(['node', 'key']);
    const joined = await node.cli(['node', 'join'], { input: key });
    if (joined.code !== 0) throw new Error(joined.stderr);
  }

  async dispose() {
    await Promise.all(this.all.map((node) => (node.mend?.(), node.dispose())));
    this.closers.forEach((close) => close());
    await this.postgres.dispose();
  }
}

/** Waits until `asked` shows that node so, and gives what it shows. */
export function nodeBecomes(asked: Drover, { name }: { name: string }, online: boolean) {
  return until(`${name} to be ${online ? 'online' : 'offline'}`, async () =>
    (await asked.api.call('nodes.list', {})).items.find(
      (node) => node.name === name && node.online === online,
    ),
  );
}

/** Gives a project a bare remote, and copies on those nodes. */
export async function spread(
  home: Drover,
  project: { id: string; path: string; name: string },
  others: TestNode[],
) {
  const remote = join(home.dir, `${project.name}.git`);
  mkdirSync(remote);
  home.git(remote, 'init', '--bare');
  home.git(project.path, 'remote', 'add', 'origin', remote);
  home.git(project.path, 'push', 'origin', 'main');
  for (const { name } of others) await home.api.call('copies.add', { id: project.id, node: name });
  return remote;
}
