// Where this node listens for the others, and what it tells them.
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import type { Config } from '../config';
import { listensEverywhere } from '../network';
import { isLoopbackHost, plainAddress } from '../network/addresses';

export interface LinkAddress {
  host: string;
  port: number;
  /** Undefined for every interface. */
  bind: string | undefined;
}

/** Connecting a datagram socket sends nothing, but has the system choose the route. */
async function ownAddressTowards(host: string): Promise<string> {
  const { address, family } = await lookup(host);
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  try {
    socket.connect(9, address);
    await once(socket, 'connect');
    return socket.address().address;
  } finally {
    socket.close();
  }
}

export function hostAndPort(address: string): { host: string; port: number } {
  const at = address.lastIndexOf(':');
  return { host: plainAddress(address.slice(0, at)), port: Number(address.slice(at + 1)) };
}

/** Unless it is told, the address by which it reaches the database, or else another node. */
export async function chooseAddress(config: Config, others: string[]): Promise<LinkAddress> {
  const { nodeAddress, databaseUrl } = config;
  if (nodeAddress) {
    const own = Object.values(networkInterfaces()).flatMap(
      (list) => list?.map(({ address }) => address) ?? [],
    );
    const isOwn = own.includes(nodeAddress.host) || isLoopbackHost(nodeAddress.host);
    return { ...nodeAddress, bind: isOwn ? nodeAddress.host : undefined };
  }
  const far = [
    plainAddress(URL.parse(databaseUrl ?? '')?.hostname ?? ''),
    ...others.map((one) => hostAndPort(one).host),
  ];
  const towards = far.find((host) => host && !isLoopbackHost(host));
  const fallback = listensEverywhere(config.host) ? '127.0.0.1' : config.host;
  const host = towards ? await ownAddressTowards(towards).catch(() => fallback) : fallback;
  return { host, port: 0, bind: host };
}
