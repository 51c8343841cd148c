import fc from 'fast-check';
import { expect, it } from 'vitest';
import { textOfOsc52 } from './osc52';

it('reads any text that a program encodes', () => {
  fc.assert(
    fc.property(
      fc.constantFrom('', 'c', 'pc'),
      fc.string({ unit: 'grapheme', minLength: 1 }),
      (target, text) => {
        expect(textOfOsc52(`${target};${Buffer.from(text).toString('base64')}`)).toBe(text);
      },
    ),
    { seed: 20261221 },
  );
});

it.each(['c;?', 'c;', 'c;a', 'c;!!', 'aGk='])('finds nothing to copy in %j', (payload) => {
  expect(textOfOsc52(payload)).toBeUndefined();
});
