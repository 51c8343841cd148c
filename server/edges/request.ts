// What HTTP and sockets both need from a request: its credential, and whether another site sent it.
// The request must have been through the door.
import type { IncomingMessage } from 'node:http';
import { parse as parseCookies } from 'hono/utils/cookie';
import { DroverError } from '@/lib/errors';
import { ADDRESS_HEADER } from './http/login-bridge';

/** Not next-auth's default name: cookies ignore ports, and an app under development may use that one. */
export function loginCookieName(secure: boolean): string {
  return `${secure ? '__Secure-' : ''}drover.login`;
}

export function isSecure(request: IncomingMessage): boolean {
  return request.headers['x-forwarded-proto'] === 'https';
}

export function addressOf(request: IncomingMessage): string {
  return String(request.headers[ADDRESS_HEADER]);
}

export function bearerToken(request: IncomingMessage): string | undefined {
  return /^bearer +(\S+)\s*$/i.exec(request.headers.authorization ?? '')?.[1];
}

/** Without the port. */
export function hostnameOf(request: IncomingMessage): string {
  return request.headers.host?.replace(/:\d+$/, '') ?? '';
}

export function loginCookie(request: IncomingMessage): string | undefined {
  const name = loginCookieName(isSecure(request));
  return parseCookies(request.headers.cookie ?? '', name)[name];
}

export function credentialOf(request: IncomingMessage): string | undefined {
  return bearerToken(request) ?? loginCookie(request);
}

/** The port counts, since a page on another one gets our cookie too. So does HTTPS, which shares its port with HTTP. */
export function requireSameOrigin(request: IncomingMessage): void {
  const { origin, host, 'sec-fetch-site': site = 'none' } = request.headers;
  const from = origin ? URL.parse(origin) : undefined;
  const isOwn = from?.host === host && (from?.protocol === 'https:' || !isSecure(request));
  if (origin ? isOwn : site === 'none' || site === 'same-origin') return;
  throw new DroverError(
    'forbidden',
    `A request from ${origin ?? 'another site'} may not use Drover at ${host}.`,
    'Open Drover at its own address. Behind a proxy, start it with --trust-proxy and --public-url.',
  );
}
