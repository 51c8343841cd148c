// The first look at a request: whom it is from, and for which host. It rewrites the headers that say so, and
// everything after it can trust them.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { DroverError } from '@/lib/errors';
import type { Config } from '../platform/config';
import type { Network } from '../platform/network';
import { inRanges, isLoopback, isLoopbackHost, plainAddress } from '../platform/network/addresses';
import { ADDRESS_HEADER } from './http/login-bridge';

export interface Arrival {
  /** The host that it asks for, with the port. */
  host: string;
  /** It came over the network in the clear, although this server has HTTPS. */
  needsHttps: boolean;
}

/** Throws for a host name that is not this server's. */
export type Door = (request: IncomingMessage) => Arrival;

function listOf(header: string | string[] | undefined): string[] {
  return String(header ?? '')
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

export function createDoor({ trustedProxies, publicUrl }: Config, network: Network): Door {
  const isProxy = inRanges(trustedProxies);

  return ({ headers, socket }) => {
    const peer = plainAddress(socket.remoteAddress ?? 'unknown');
    const forwarded = (name: string): string[] =>
      isProxy(peer) ? listOf(headers[`x-forwarded-${name}`]) : [];
    // Each proxy adds the one before it. Whatever stands before the last stranger, that stranger may have made up.
    const hops = forwarded('for').map(plainAddress);
    const claimed = hops.findLast((hop) => !isProxy(hop)) ?? hops[0];
    const address = claimed && isIP(claimed) ? claimed : peer;

    const asked = (forwarded('host')[0] ?? headers.host ?? 'localhost').toLowerCase();
    const name = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/.test(asked)
      ? URL.parse(`http://${asked}`)?.hostname
      : undefined;
    if (!name || !network.knowsHost(plainAddress(name).replace(/\.$/, ''))) {
      throw new DroverError(
        'forbidden',
        `This server does not answer to the name ${name ?? 'in the Host header'}.`,
        `If the name is yours, start Drover with --allow-host ${name ?? 'NAME'}, or with --public-url behind a proxy.`,
      );
    }

    const isLocal = isLoopbackHost(plainAddress(name));
    // Many proxies name the server's own address as the host, and drop the port of their own.
    const viaPublicUrl =
      publicUrl && isProxy(peer) && (isLocal ? hops.length > 0 : asked === publicUrl.hostname);
    const host = viaPublicUrl ? publicUrl.host : asked;
    const said =
      forwarded('proto')[0] ?? (isProxy(peer) && host === publicUrl?.host ? publicUrl.protocol : undefined);
    const secure = said ? /^(https|wss)/i.test(said) : 'encrypted' in socket;

    Object.assign(headers, { host, 'x-forwarded-host': host, [ADDRESS_HEADER]: address });
    headers['x-forwarded-proto'] = secure ? 'https' : 'http';
    return { host, needsHttps: Boolean(network.certificate) && !secure && !(isLocal && isLoopback(address)) };
  };
}
