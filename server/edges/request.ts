// What HTTP and sockets both need from a request: its credential, and whether another site sent it.
import type { IncomingMessage } from 'node:http';
import { parse as parseCookies } from 'hono/utils/cookie';
import { DroverError } from '@/lib/errors';

/** Not next-auth's default name: cookies ignore ports, and an app under development may use that one. */
export function loginCookieName(secure: boolean): string {
  return `${secure ? '__Secure-' : ''}drover.login`;
}

export function isSecure(request: IncomingMessage): boolean {
  return 'encrypted' in request.socket;
}

export function addressOf(request: IncomingMessage): string {
  return (request.socket.remoteAddress ?? 'unknown').replace(/^::ffff:/, '');
}

export function bearerToken(request: IncomingMessage): string | undefined {
  return /^bearer +(\S+)\s*$/i.exec(request.headers.authorization ?? '')?.[1];
}

export function credentialOf(request: IncomingMessage): string | undefined {
  return (
    bearerToken(request) ?? parseCookies(request.headers.cookie ?? '')[loginCookieName(isSecure(request))]
  );
}

/** The port counts: a page on another port of this machine gets our cookie too. */
export function requireSameOrigin({ headers }: IncomingMessage): void {
  const { origin, host, 'sec-fetch-site': site = 'none' } = headers;
  if (origin ? URL.parse(origin)?.host === host?.toLowerCase() : site === 'none' || site === 'same-origin')
    return;
  throw new DroverError(
    'forbidden',
    `A request from ${origin ?? 'another site'} may not use Drover at ${host}.`,
    'Open Drover at its own address. A proxy in front of it must pass on the Host header.',
  );
}
