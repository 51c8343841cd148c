import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS } from '@/lib/limits';
import { piece, render } from './answer';

test('the pieces of any text are within the bound, keep characters whole, and add up to it', async () => {
  const run = fc.tuple(fc.constantFrom('a', '🐑', '"', '\x01', '\n', '語'), fc.nat(15_000));
  await fc.assert(
    fc.asyncProperty(fc.array(run, { maxLength: 4 }), async (runs) => {
      const text = runs.map(([character, count]) => character.repeat(count)).join('');
      let joined = '';
      for (let offset = 0; offset !== undefined;) {
        const json = render(await piece({ key: 'k' }, 'value', text, offset));
        const { value, nextOffset } = JSON.parse(json);
        expect(json.length).toBeLessThanOrEqual(LIMITS.toolAnswerChars);
        expect(value.isWellFormed()).toBe(true);
        [joined, offset] = [joined + value, nextOffset];
      }
      expect(joined === text).toBe(true);
    }),
    { seed: 8, numRuns: 50 },
  );
});
