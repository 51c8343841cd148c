import fc from 'fast-check';
import { expect, it } from 'vitest';
import { addressAfterLogin } from './login';

const origin = 'http://127.0.0.1:4180';

it('returns to the page that was asked for', () => {
  expect(addressAfterLogin('/activity?kind=logins', origin)).toBe(`${origin}/activity?kind=logins`);
  expect(addressAfterLogin(null, origin)).toBe(`${origin}/`);
  expect(addressAfterLogin('/login', origin)).toBe(`${origin}/`);
});

it('never leads to another origin or scheme', () => {
  const piece = fc.constantFrom(
    '/',
    '//',
    '\\',
    '\t',
    '.',
    '..',
    '@',
    ':',
    'example.test',
    'https:',
    'javascript:',
    'blob:',
    origin,
    '0',
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const url = new URL(addressAfterLogin(pieces.join(''), origin));
      expect(`${url.protocol}//${url.host}`).toBe(origin);
    }),
    { seed: 20261221, numRuns: 2000 },
  );
});
