// How other devices reach this server: its names, and its certificate if it serves HTTPS.
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Config } from '../config';
import { writePrivateFile } from '../files';
import { isLoopbackHost, lanAddresses, localNames, originOf, ownLabels } from './addresses';
import type { Authority, KeyAndCertificate } from './authority';
import { watchCertificate } from './own-certificate';

export type { Authority, KeyAndCertificate };

/** A month into its ninety days. */
const RENEW_MS = 30 * 86_400_000;

export interface Network {
  /** Set when the certificate is from this machine's own authority. */
  authority?: Authority;
  /** Set when it serves HTTPS. Gives the same object until there is a new certificate. */
  certificate?: (localAddress: string) => Promise<KeyAndCertificate>;
  knowsHost(host: string): boolean;
  /** Where another device could reach it, the likeliest first. */
  origins(port: number): string[];
}

export const listensEverywhere = (host: string): boolean => host === '::' || host === '0.0.0.0';

/** Renews as connections come, so that sleep and a change of network need no watching. */
export function renewing(
  authority: Pick<Authority, 'canVouchFor' | 'issue'>,
  wanted: () => string[],
): (localAddress: string) => Promise<KeyAndCertificate> {
  let current: { hosts: string[]; atMs: number; made: Promise<KeyAndCertificate> } | undefined;
  return (localAddress) => {
    const covered = current?.hosts.includes(localAddress) || !authority.canVouchFor(localAddress);
    if (current && covered && Math.abs(Date.now() - current.atMs) < RENEW_MS) return current.made;
    const hosts = [...new Set([...wanted(), localAddress])].filter((host) => authority.canVouchFor(host));
    current = { hosts, atMs: Date.now(), made: authority.issue(hosts) };
    return current.made;
  };
}

export async function createNetwork(config: Config): Promise<Network> {
  const { nodeName, host, publicUrl, allowedHosts, tlsFiles, paths } = config;
  const names = localNames(nodeName);
  const given = [host.toLowerCase(), ...allowedHosts, ...(publicUrl ? [publicUrl.hostname] : [])];
  const known = new Set([hostname().toLowerCase(), ...ownLabels(nodeName), ...names, ...given]);
  // An address cannot be made to lead somewhere else, as a name can.
  const knowsHost = (name: string): boolean => isIP(name) !== 0 || isLoopbackHost(name) || known.has(name);
  const bound = (): string[] =>
    listensEverywhere(host) ? [...lanAddresses(), ...names.slice(0, 1)] : [host];
  const origins =
    (scheme: 'http' | 'https', hosts: () => string[]): Network['origins'] =>
    (port) => {
      const direct = isLoopbackHost(host) ? [] : hosts().map((name) => originOf(scheme, name, port));
      return [...new Set([...(publicUrl ? [publicUrl.origin] : []), ...direct])];
    };

  if (tlsFiles) {
    const read = await watchCertificate(tlsFiles);
    let { parsed } = await read();
    const listed = (): string[] =>
      [...(parsed.subjectAltName ?? '').matchAll(/(?:DNS|IP Address):([^*,]+)(?=,|$)/g)].map(
        ([, name = '']) => name,
      );
    return {
      certificate: async () => {
        const own = await read();
        parsed = own.parsed;
        return own;
      },
      knowsHost: (name) => knowsHost(name) || parsed.checkHost(name) !== undefined,
      origins: origins('https', () => [...allowedHosts, ...listed()].filter((name) => !isLoopbackHost(name))),
    };
  }
  if (!config.lan) return { knowsHost, origins: origins('http', () => [...allowedHosts, ...bound()]) };

  const { loadAuthority } = await import('./authority');
  const authority = await loadAuthority(paths.authority, nodeName, ['localhost', ...names]);
  await writePrivateFile(paths.authorityCertificate, authority.cert);
  return {
    authority,
    certificate: renewing(authority, () => [
      ...authority.names,
      '127.0.0.1',
      '::1',
      ...lanAddresses(),
      ...given,
    ]),
    // It keeps the names that the machine had when it was made.
    knowsHost: (name) => knowsHost(name) || authority.names.includes(name),
    origins: origins('https', () =>
      [...allowedHosts, ...bound()].filter((name) => authority.canVouchFor(name)),
    ),
  };
}
