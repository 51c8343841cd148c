import fc from 'fast-check';
import { expect, test } from 'vitest';
import { portActions } from '@/lib/contracts/ports';
import { pathFrom } from './path';

test.each([
  ['', '/'],
  [' cart ', '/cart'],
  ['?q=1#top', '/?q=1#top'],
  ['HTTP://localhost:5173/cart?q=1', '/cart?q=1'],
  ['localhost:3000', '/'],
  ['/go?to=http://a.test/b', '/go?to=http://a.test/b'],
])('%j is the path %s', (typed, path) => expect(pathFrom(typed)).toBe(path));

test('whatever is typed stays within the preview, and can be saved', () => {
  const origin = 'https://drover.test:4100';
  const piece = fc.oneof(fc.constantFrom('/', '\\', '@', '\t', ' ', ':', 'http://', 'a.test'), fc.string());
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const path = pathFrom(pieces.join(''));
      expect(new URL(path, origin).origin).toBe(origin);
      expect(
        portActions['addresses.save'].input.safeParse({ id: 'a', service: 'web', path }).error,
      ).toBeUndefined();
    }),
    { seed: 1 },
  );
});
