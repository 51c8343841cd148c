// What the app is told of a request, and the browser of its answer. Headers are flat lists of names and values.
import type { IncomingMessage } from 'node:http';
import type { Target } from '../../features/ports';
import { ADDRESS_HEADER } from '../http/login-bridge';
import { addressOf } from '../request';

export interface Route {
  /** As the browser sees this preview, and Drover. */
  origin: string;
  droverOrigin: string;
  /** Set when the request goes to another service of the workspace, by its path. */
  prefix: string;
  path: string;
  target: Target & { endpoint: NonNullable<Target['endpoint']> };
  /** The preview of the workspace's own port, if there is one. */
  originFor(port: number): string | undefined;
  byBearer: boolean;
}

const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'upgrade',
];
const NOT_FOR_THE_APP = new Set([
  ...HOP_BY_HOP,
  ...['host', 'expect', 'forwarded', 'x-real-ip', ADDRESS_HEADER],
  ...['for', 'host', 'port', 'proto'].map((name) => `x-forwarded-${name}`),
]);
/** The last two would hold for Drover's own address as well. */
const NOT_FOR_THE_BROWSER = new Set([
  ...HOP_BY_HOP,
  ...['content-length', 'transfer-encoding', 'x-frame-options', 'strict-transport-security', 'alt-svc'],
]);
const WITH_ADDRESSES = new Set([
  'location',
  'content-location',
  'refresh',
  'link',
  'access-control-allow-origin',
]);
/** Also as the value of a cookie with no name, which browsers send back as if it were the name. */
const DROVER_COOKIE = /^[\s=]*(__secure-|__host-)?drover\./i;
const LOCAL_ADDRESS = /https?:\/\/(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\]):(\d+)/gi;

export function requestHeaders(request: IncomingMessage, { origin, target, byBearer }: Route): string[] {
  // Dev servers refuse any other name, and compare Origin with it.
  const local = `localhost:${target.endpoint.port}`;
  const [scheme = '', host = ''] = origin.split('://');
  const headers = target.keepHost
    ? [
        'Host',
        host,
        'X-Forwarded-Host',
        host,
        'X-Forwarded-Proto',
        scheme,
        'X-Forwarded-For',
        addressOf(request),
      ]
    : ['Host', local];

  const raw = request.rawHeaders;
  for (let index = 0; index < raw.length; index += 2) {
    const name = raw[index] ?? '';
    const lower = name.toLowerCase();
    let value = raw[index + 1] ?? '';
    if (NOT_FOR_THE_APP.has(lower) || (lower === 'authorization' && byBearer)) continue;
    if (lower === 'cookie') {
      value = value
        .split(';')
        .filter((pair) => !DROVER_COOKIE.test(pair))
        .join(';')
        .trim();
      if (!value) continue;
    } else if (
      (lower === 'origin' || lower === 'referer') &&
      !target.keepHost &&
      `${value}/`.startsWith(`${origin}/`)
    ) {
      value = `http://${local}${value.slice(origin.length)}`;
    }
    headers.push(name, value);
  }
  return headers;
}

function forTheBrowser(name: string, value: string, { origin, prefix, target, originFor }: Route): string {
  if (WITH_ADDRESSES.has(name)) {
    if (name === 'location' && /^\/(?![/\\])/.test(value)) return prefix + value;
    const own = name === 'access-control-allow-origin' ? origin : origin + prefix;
    return value.replace(LOCAL_ADDRESS, (whole, port: string) =>
      Number(port) === target.endpoint.port ? own : (originFor(Number(port)) ?? whole),
    );
  }
  switch (name) {
    case 'set-cookie':
      return DROVER_COOKIE.test(value)
        ? ''
        : value.replace(/;\s*domain=\.?(localhost|127\.0\.0\.1)\s*(?=;|$)/i, '');
    case 'content-security-policy':
      return value.replace(/(^|[;,])\s*frame-ancestors[^;,]*/gi, '$1').trim();
    // Clearing cookies would take Drover's login too.
    case 'clear-site-data':
      return value
        .replace('"*"', '"cache", "storage"')
        .split(',')
        .filter((part) => !part.includes('"cookies"'))
        .join(',')
        .trim();
    default:
      return value;
  }
}

/** Drover's panel may frame it, whatever the app says, and no other page may. */
function framePolicy({ droverOrigin }: Pick<Route, 'droverOrigin'>): string {
  // A policy cannot name an IPv6 address.
  return `frame-ancestors 'self' ${droverOrigin.replace(/\[.*\]/, '*')}`;
}

export function responseHeaders(raw: string[], route: Route): string[] {
  const headers: string[] = [];
  for (let index = 0; index < raw.length; index += 2) {
    const [name = '', given = ''] = [raw[index], raw[index + 1]];
    const lower = name.toLowerCase();
    if (NOT_FOR_THE_BROWSER.has(lower)) continue;
    const value = forTheBrowser(lower, given, route);
    if (value || !given) headers.push(name, value);
  }
  headers.push('Content-Security-Policy', framePolicy(route));
  return headers;
}

export function headOf(firstLine: string, headers: string[]): string {
  const lines = headers.map((text, index) => (index % 2 === 0 ? `${text}: ` : `${text}\r\n`));
  return `${firstLine}\r\n${lines.join('')}\r\n`;
}
