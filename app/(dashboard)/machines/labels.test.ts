import fc from 'fast-check';
import { expect, test } from 'vitest';
import { labelsIn } from './labels';

test('labels read the same however they are separated or cased', () => {
  expect(labelsIn('\uFEFF GPU,os=linux ,, gpu\r\n')).toEqual(['gpu', 'os=linux']);
  const labels = fc.uniqueArray(fc.stringMatching(/^[a-z0-9][a-z0-9_.=-]{0,8}$/));
  const between = fc.constantFrom(',', ', ', ' ', '\t', ' ,\n');
  fc.assert(
    fc.property(labels, between, (some, gap) => {
      expect(labelsIn(some.join(gap).toUpperCase() + gap)).toEqual(some);
    }),
    { seed: 10 },
  );
});
