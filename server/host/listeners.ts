// What listens on this machine's TCP ports: from /proc on Linux, from `netstat` and `lsof` elsewhere.
import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { isIPv6, SocketAddress } from 'node:net';
import { endianness } from 'node:os';
import { setImmediate as yieldToTerminals } from 'node:timers/promises';
import { HAS_PROC, openFiles } from './processes';

export interface ListeningSocket {
  port: number;
  address: string;
  /** Undefined for another user's. */
  pid?: number;
}

const LISTEN = '0A';

/** Also what it printed before failing: `lsof` exits with 1 when it finds nothing. */
function outputOf(command: string, args: string[]): Promise<string> {
  return new Promise((resolve) =>
    execFile(command, args, { maxBuffer: 64 * 1024 * 1024 }, (_, stdout) => resolve(stdout)),
  );
}

function addressFromProc(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  if (bytes.length === 4) return bytes.join('.');
  const long = bytes.toString('hex').replace(/(.{4})(?!$)/g, '$1:');
  return new SocketAddress({ address: long, family: 'ipv6' }).address.replace(/^::ffff:(?=\d+\.)/, '');
}

export function parseProcNet(table: string): (ListeningSocket & { inode: string })[] {
  return table.split('\n').flatMap((line) => {
    const [, local = '', , state, , , , , , inode = ''] = line.trim().split(/\s+/);
    if (state !== LISTEN) return [];
    const [address = '', port = ''] = local.split(':');
    return { address: addressFromProc(address), port: parseInt(port, 16), inode };
  });
}

export function parseNetstat(output: string): ListeningSocket[] {
  return [...output.matchAll(/^tcp(\d+)\s+\d+\s+\d+\s+(\S+)\.(\d+)\s+\S+\s+LISTEN/gm)].map(
    ([, family, host = '', port]) => ({
      address: host !== '*' ? host.replace(/%.*/, '') : family === '4' ? '0.0.0.0' : '::',
      port: Number(port),
    }),
  );
}

/** The pid that listens on each port. */
export function parseLsof(output: string): Map<number, number> {
  const pids = new Map<number, number>();
  let pid = 0;
  for (const line of output.split('\n')) {
    if (line.startsWith('p')) pid = Number(line.slice(1));
    else if (line.startsWith('n')) pids.set(Number(line.slice(line.lastIndexOf(':') + 1)), pid);
  }
  return pids;
}

/** Every listening socket. Those that belong to one of `pids` say so. */
export async function listListeners(pids: number[] = []): Promise<ListeningSocket[]> {
  if (!HAS_PROC) {
    const [sockets, owners] = await Promise.all([
      outputOf('netstat', ['-an', '-p', 'tcp']).then(parseNetstat),
      pids.length > 0
        ? outputOf('lsof', ['-nP', '-iTCP', '-sTCP:LISTEN', '-Fpn']).then(parseLsof)
        : undefined,
    ]);
    return sockets.map((socket) => ({
      ...socket,
      pid: pids.find((pid) => pid === owners?.get(socket.port)),
    }));
  }
  // A kernel without IPv6 has no table for it.
  const tables = ['tcp', 'tcp6'].map((name) => readFile(`/proc/net/${name}`, 'latin1').catch(() => ''));
  const sockets = parseProcNet((await Promise.all(tables)).join('\n'));
  const unowned = new Map(sockets.map((socket) => [`socket:[${socket.inode}]`, socket]));
  for (const pid of pids) {
    if (unowned.size === 0) break;
    await yieldToTerminals();
    for (const file of await openFiles([pid])) {
      const socket = unowned.get(file);
      if (socket && unowned.delete(file)) socket.pid = pid;
    }
  }
  return sockets.map(({ address, port, pid }) => ({ address, port, pid }));
}

/** Where to connect to, to reach a socket that listens on `address`. */
export function reachableAt(address: string): string {
  return address === '0.0.0.0' ? '127.0.0.1' : address === '::' ? '::1' : address;
}

export const inBrackets = (address: string): string => (isIPv6(address) ? `[${address}]` : address);
