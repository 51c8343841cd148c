// The flags of `drover serve` that say how other devices reach it.
import { isIP } from 'node:net';
import { type Command, InvalidArgumentError } from 'commander';
import { DroverError } from '@/lib/errors';
import type { NetworkConfig } from '../platform/config';
import { inRanges, LOOPBACK_RANGES, plainAddress } from '../platform/network/addresses';
import { setting } from './options';

interface NetworkOptions {
  host?: string;
  lan?: boolean;
  tlsCert?: string;
  tlsKey?: string;
  trustProxy?: true | string[];
  publicUrl?: URL;
  allowHost?: string[];
  pushContact: string;
}

const YES = /^(1|true|yes|on)$/i;
const NO = /^(0|false|no|off)$/i;
const itemsOf = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

function proxies(text: string): string[] {
  const ranges = YES.test(text) ? LOOPBACK_RANGES : NO.test(text) ? [] : itemsOf(text);
  try {
    inRanges(ranges);
    return ranges;
  } catch {
    throw new InvalidArgumentError("Give the proxies' addresses or ranges, such as 10.0.0.5,172.17.0.0/16.");
  }
}

function origin(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new InvalidArgumentError('Give an address with no path, such as https://drover.example.com.');
}

function hosts(text: string, earlier: string[] = []): string[] {
  const names = itemsOf(text).map((item) =>
    isIP(item)
      ? item
      : plainAddress(URL.parse(item.includes('://') ? item : `http://${item}`)?.hostname ?? ''),
  );
  if (names.every((name) => isIP(name) || /^\w[\w.-]*$/.test(name))) return [...earlier, ...names];
  throw new InvalidArgumentError('Give a host name or an address, with no wildcard.');
}

function contact(text: string): string {
  const url = /^[^:@\s]+@[^:@\s]+$/.test(text) ? `mailto:${text}` : text;
  if (/^(mailto|https):$/.test(URL.parse(url)?.protocol ?? '')) return url;
  throw new InvalidArgumentError('Give an email address or an https URL.');
}

/** Commander takes any value of a switch's variable for "on", and this one opens the server to the network. */
function lanFromEnv(): boolean {
  const value = process.env.DROVER_LAN?.trim() ?? '';
  if (YES.test(value) || NO.test(value)) return YES.test(value);
  throw new DroverError('invalid_config', `DROVER_LAN is "${value}".`, 'Set it to true or false.');
}

export function addNetworkOptions(command: Command): Command {
  return command
    .addOption(setting('--host <address>', 'the address to listen on (default: 127.0.0.1; with --lan, all)'))
    .addOption(setting('--lan', 'serve HTTPS to phones and other devices on this network'))
    .addOption(setting('--tls-cert <file>', 'serve HTTPS with this certificate, not one of its own'))
    .addOption(setting('--tls-key <file>', "that certificate's key"))
    .addOption(
      setting(
        '--trust-proxy [addresses]',
        'believe the X-Forwarded headers of these, or of loopback',
      ).argParser(proxies),
    )
    .addOption(
      setting('--public-url <url>', 'the address that people open, behind a proxy').argParser(origin),
    )
    .addOption(setting('--allow-host <name>', 'another name of this server; repeatable').argParser(hosts))
    .addOption(
      // Apple refuses a contact whose domain does not exist.
      setting('--push-contact <address>', 'where push services can reach you')
        .default('mailto:drover@example.com')
        .argParser(contact),
    );
}

export function networkConfigOf(command: Command, resolvePath: (path: string) => string): NetworkConfig {
  const options = command.opts<NetworkOptions>();
  const { tlsCert, tlsKey, trustProxy = [], publicUrl, pushContact } = options;
  if (!tlsCert !== !tlsKey)
    throw new DroverError(
      'invalid_config',
      '--tls-cert and --tls-key go together.',
      'Give both, or neither.',
    );
  const lan = options.lan === true && (command.getOptionValueSource('lan') !== 'env' || lanFromEnv());
  return {
    ...{ lan, publicUrl, pushContact },
    host: plainAddress(options.host ?? (lan ? '::' : '127.0.0.1')),
    tlsFiles: tlsCert && tlsKey ? { cert: resolvePath(tlsCert), key: resolvePath(tlsKey) } : undefined,
    trustedProxies: trustProxy === true ? LOOPBACK_RANGES : trustProxy,
    allowedHosts: options.allowHost ?? [],
  };
}
