// Headers for every answer. Pages may run only the scripts that carry this request's nonce.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { hostnameOf, isSecure } from '../request';

const FIXED = {
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Not no-referrer: with that, browsers send our own forms with a null Origin.
  'referrer-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'permissions-policy': 'geolocation=(), payment=(), usb=()',
  // For answers that are not pages, such as a log. Nothing in them may run.
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
};

export function setSecurityHeaders(response: ServerResponse): void {
  for (const [name, value] of Object.entries(FIXED)) response.setHeader(name, value);
}

export function setPagePolicy(request: IncomingMessage, response: ServerResponse, dev: boolean): void {
  const nonce = randomBytes(16).toString('base64');
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic'${dev ? " 'unsafe-eval'" : ''}`,
    "worker-src 'self'",
    // xterm.js writes its styles into the page.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    // Previews, which are other ports of this host. A policy cannot name an IPv6 address.
    `frame-src ${isSecure(request) ? 'https' : 'http'}://${hostnameOf(request).replace(/^\[.*/, '*')}:*`,
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
  response.setHeader('content-security-policy', policy);
  // Next.js takes the nonce from the request.
  request.headers['content-security-policy'] = policy;
  request.headers['x-nonce'] = nonce;
}
