// What is served before a device can use HTTPS: the authority's certificate, and the way to it.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { DroverError } from '@/lib/errors';
import type { Network } from '../../platform/network';
import { plainAddress } from '../../platform/network/addresses';
import type { Arrival } from '../door';
import { TRUST_CHECK_PATH, trustPage, trustPagePolicy } from './trust-page';

export function httpsOnly(host: string): DroverError {
  return new DroverError('forbidden', 'Other devices must use HTTPS.', `Open https://${host}.`);
}

/** False for a request that is not its to answer. */
export function serveTrust(
  { authority }: Network,
  { request, url, host, needsHttps }: Arrival & { request: IncomingMessage; url: URL },
  response: ServerResponse,
): boolean {
  const isRead = request.method === 'GET' || request.method === 'HEAD';
  if (authority && isRead && url.pathname === '/ca.crt') {
    // By this type iOS offers to install it. Android would try to as well, refuse, and keep no file.
    const headers = url.searchParams.has('download')
      ? {
          'content-type': 'application/octet-stream',
          'content-disposition': 'attachment; filename="drover-ca.crt"',
        }
      : { 'content-type': 'application/x-x509-ca-cert' };
    response.removeHeader('content-security-policy');
    response.writeHead(200, { ...headers, 'cache-control': 'no-store' }).end(authority.cert);
    return true;
  }
  if (!needsHttps) {
    if (url.pathname !== TRUST_CHECK_PATH) return false;
    response.writeHead(204, { 'access-control-allow-origin': '*' }).end();
    return true;
  }
  if (!isRead || url.pathname.startsWith('/api/')) throw httpsOnly(host);

  const secureUrl = new URL(`https://${host}${url.pathname}${url.search}`);
  if (!authority) {
    response.writeHead(307, { location: secureUrl.href }).end();
    return true;
  }
  if (!authority.canVouchFor(plainAddress(secureUrl.hostname))) {
    throw new DroverError(
      'forbidden',
      `This machine's certificate cannot vouch for ${secureUrl.hostname}, which is not a private address or one of its local names.`,
      'Open an address that Drover printed in its console, or bring your own certificate with --tls-cert.',
    );
  }
  response.setHeader('content-security-policy', trustPagePolicy(secureUrl));
  response.writeHead(200, { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' });
  response.end(trustPage(authority, secureUrl));
  return true;
}
