import fc from 'fast-check';
import { expect, test } from 'vitest';
import { excerptOf, wordsOf } from './words';

const SEEDED = { seed: 6, numRuns: 500 };

test('any text gives words that need no quoting', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 200 }), (text) => {
      for (const word of wordsOf(text)) expect(word).toMatch(/^[\p{L}\p{N}]{1,48}$/u);
    }),
    SEEDED,
  );
});

test('a word is found in any case and composition, and marked in a short excerpt', () => {
  const around = fc.string({ unit: fc.constantFrom('x', ' ', '\n', '😀', '/'), maxLength: 600, size: 'max' });
  const word = fc.constantFrom('Straße', 'crème', 'ΟΔΟΣ', 'Привет', 'v2');
  fc.assert(
    fc.property(around, word, around, (before, word, after) => {
      const text = `${before} ${word}.${after}`;
      const wanted = wordsOf(word.toUpperCase().normalize('NFD'));
      expect(wordsOf(text)).toEqual(expect.arrayContaining(wanted));
      const excerpt = excerptOf(text, wanted);
      expect(excerpt.filter(({ match }) => match)).toEqual([{ text: word, match: true }]);
      expect(excerpt.map(({ text }) => text).join('').length).toBeLessThan(250);
    }),
    SEEDED,
  );
});
