// This machine's addresses and local names.
import { BlockList, isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

export const LOOPBACK_RANGES = ['127.0.0.0/8', '::1/128'];
/** 100.64.0.0/10 is where Tailscale puts its machines. */
export const PRIVATE_RANGES = [
  ...['192.168.0.0/16', '10.0.0.0/8', '172.16.0.0/12', '100.64.0.0/10', '169.254.0.0/16'],
  ...['fc00::/7', 'fe80::/10', ...LOOPBACK_RANGES],
];
/** Nobody can register a name under these. */
const LOCAL_SUFFIXES = ['local', 'lan', 'home.arpa', 'internal', 'localdomain'];
/** Bridges to containers and virtual machines, which no phone is on. */
const VIRTUAL_INTERFACE = /^(docker|br-|veth|virbr|vmnet|vboxnet|bridge|lx[cd]br|cni|podman)/;

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Each range is an address, or one with a prefix length. Throws on anything else. */
export function inRanges(ranges: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = '', length] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
    if (length) list.addSubnet(address, Number(length), familyOf(address));
    else list.addAddress(address, familyOf(address));
  }
  // A check is slow, and is asked about the same address with every request of a connection.
  let last = { address: '', within: false };
  return (address) => {
    if (address !== last.address)
      last = { address, within: isIP(address) !== 0 && list.check(address, familyOf(address)) };
    return last.within;
  };
}

export const isPrivate = inRanges(PRIVATE_RANGES);
export const isLoopback = inRanges(LOOPBACK_RANGES);

export function isLoopbackHost(host: string): boolean {
  return isLoopback(host) || /(^|\.)localhost$/.test(host);
}

/** Without the wrapping that an IPv6 socket gives an IPv4 address, and without a zone or brackets. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)|%.*|^\[|\]$/gi, '');
}

export function originOf(scheme: 'http' | 'https', host: string, port: number): string {
  return `${scheme}://${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}

/** The first part of the machine's names. */
export function ownLabels(nodeName: string): string[] {
  const labels = [nodeName, hostname()].map((name) => name.split('.')[0]?.toLowerCase() ?? '');
  return [...new Set(labels.filter((label) => /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/.test(label)))];
}

/** Never a bare label: an authority for a machine called `dev` could then vouch for every name under .dev. */
export function localNames(nodeName: string): string[] {
  return ownLabels(nodeName).flatMap((label) => LOCAL_SUFFIXES.map((suffix) => `${label}.${suffix}`));
}

/** The one that a phone is most likely to reach comes first. */
export function lanAddresses(): string[] {
  const rank = (name: string, address: string): number => {
    const range = PRIVATE_RANGES.findIndex((one) => inRanges([one])(address));
    return (VIRTUAL_INTERFACE.test(name) ? 200 : 0) + (range < 0 ? 100 : range);
  };
  return Object.entries(networkInterfaces())
    .flatMap(([name, entries = []]) =>
      entries
        .filter(({ internal, address }) => !internal && !/^fe80:/i.test(address))
        .map(({ address }) => ({ address, rank: rank(name, address) })),
    )
    .sort((a, b) => a.rank - b.rank)
    .map(({ address }) => address);
}
