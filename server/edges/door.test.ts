import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDoor } from './door';
import { addressOf, isSecure } from './request';

const network = { certificate: () => undefined, knowsHost: (name) => name !== 'unknown.example' };

function arrive(peer, headers, config = {}) {
  const request = { headers: { host: 'localhost', ...headers }, socket: { remoteAddress: peer } };
  const arrival = createDoor({ trustedProxies: ['10.0.0.0/24'], ...config }, network)(request);
  return { ...arrival, address: addressOf(request), secure: isSecure(request) };
}

test('no header lets a stranger pass for this machine, another address or HTTPS', () => {
  const value = fc.oneof(fc.constantFrom('https', '127.0.0.1', 'localhost', '10.0.0.1'), fc.string());
  const name = fc.constantFrom(
    'x-forwarded-for',
    'x-forwarded-proto',
    'x-forwarded-host',
    'x-drover-address',
  );
  const expected = { host: 'localhost', address: '192.168.1.9', secure: false, needsHttps: true };
  fc.assert(
    fc.property(
      fc.dictionary(name, value),
      (headers) => void expect(arrive('::ffff:192.168.1.9', headers)).toEqual(expected),
    ),
    { seed: 4 },
  );
});

test.each([
  ['1.1.1.1, 192.0.2.7, 10.0.0.2', '192.0.2.7'],
  ['2001:db8::1', '2001:db8::1'],
  ['<b>', '10.0.0.1'],
  ['', '10.0.0.1'],
])('a proxy that forwards for %j means %s', (hops, address) => {
  expect(arrive('10.0.0.1', { 'x-forwarded-for': hops }).address).toBe(address);
});

test('the public URL fills in the scheme and port that a proxy leaves out', () => {
  const publicUrl = new URL('https://drover.example:8443');
  expect(arrive('10.0.0.1', { host: 'Drover.example' }, { publicUrl })).toMatchObject({
    host: publicUrl.host,
    secure: true,
  });
});

test.each(['UNKNOWN.example.:80', 'localhost@unknown.example', 'localhost/"', 'a b', '[x]', ''])(
  'the host %j is refused',
  (host) => {
    expect(() => arrive('::1', { host })).toThrow('does not answer to the name');
  },
);
