// WeTTY as a contender: installed on demand, run on loopback, and spoken to as its own page does.
import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { io } from 'socket.io-client';
import packageJson from '../../../package.json';
import { until } from '../../support/until';
import { createTerminal, Shell, SIZE } from '../shell';

const VERSION = '3.2.0';
/** Its page confirms output in steps of this length. */
const COMMIT_LENGTH = 256 * 1024;

export interface WettyContender {
  name: 'WeTTY';
  url: string;
  base: string;
  pid: number;
}

/** With Drover's node-pty: the one that WeTTY would pick needs a compiler, and all three then share one. */
function install(): string {
  const pty = packageJson.dependencies['node-pty'];
  const cache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const dir = join(cache, 'drover-bench', `wetty-${VERSION}-pty-${pty}`);
  // npm writes this file last.
  if (!existsSync(join(dir, 'node_modules', '.package-lock.json'))) {
    console.error(`Installing WeTTY ${VERSION} into ${dir}…`);
    mkdirSync(dir, { recursive: true });
    const manifest = { private: true, dependencies: { wetty: VERSION }, overrides: { 'node-pty': pty } };
    writeFileSync(join(dir, 'package.json'), JSON.stringify(manifest));
    const options = ['--prefix', dir, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    execFileSync('npm', ['install', ...options], { cwd: dir, stdio: ['ignore', 2, 2] });
  }
  return join(dir, 'node_modules', 'wetty', 'build', 'main.js');
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function startWetty(
  dir: string,
  env: Record<string, string>,
  defer: (stop: () => void) => void,
): Promise<WettyContender> {
  const main = install();
  // Unless it is root, WeTTY only runs `ssh`. This one becomes the shell, so WeTTY pays for no extra hop.
  const bin = join(dir, 'wetty-bin');
  mkdirSync(bin);
  writeFileSync(join(bin, 'ssh'), '#!/bin/sh\nexec "$SHELL"\n', { mode: 0o755 });
  // It has no login, so the path is the secret.
  const base = `/${randomUUID()}`;
  const port = await freePort();
  const address = ['--host', '127.0.0.1', '--port', String(port), '--base', base];
  const server = spawn(process.execPath, [main, ...address, '--force-ssh', '--ssh-user', 'bench'], {
    cwd: env.HOME,
    env: { ...env, PATH: `${bin}:${env.PATH}`, NODE_ENV: 'production' },
    stdio: ['ignore', 'ignore', 2],
  });
  defer(() => server.kill());
  const url = `http://127.0.0.1:${port}`;
  await until('WeTTY to start', () => fetch(url + base).catch(() => undefined));
  return { name: 'WeTTY', url, base, pid: server.pid! };
}

export function connectWetty({ name, url, base }: WettyContender): Shell {
  const terminal = createTerminal();
  const socket = io(url, {
    path: `${base}/socket.io`,
    transports: ['websocket'],
    forceNew: true,
    reconnection: false,
  });
  let uncommitted = 0;
  socket.on('login', () => socket.emit('resize', SIZE));
  socket.on('data', (data: string) => {
    if ((uncommitted += data.length) < COMMIT_LENGTH) return terminal.write(data);
    // Its page confirms one step for each message, and can stall on larger ones. This confirms every step.
    const length = uncommitted - (uncommitted % COMMIT_LENGTH);
    uncommitted -= length;
    terminal.write(data, () => socket.emit('commit', length));
  });
  terminal.onData((data) => socket.emit('input', data));
  return new Shell(name, terminal, { isUp: () => socket.connected, close: () => socket.close() });
}
