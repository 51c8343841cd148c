import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameFromBytes, nameToBytes } from './file-names';

test('any bytes come back exactly, by way of a URL', () => {
  const part = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom('a', 'é', '😀', '\uf780', '\uf7ff', '\ufffd', '\ufeff').map((text) => Buffer.from(text)),
  );
  const property = fc.property(fc.array(part), (parts) => {
    const bytes = Buffer.concat(parts);
    expect(nameToBytes(decodeURIComponent(encodeURIComponent(nameFromBytes(bytes))))).toEqual(bytes);
  });
  fc.assert(property, { seed: 4180, numRuns: 1000 });
});

test('what is readable stays so', () => {
  expect(nameFromBytes(Buffer.concat([Buffer.from('größe-'), Buffer.of(0xe9)]))).toBe('größe-\uf7e9');
});
