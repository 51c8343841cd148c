import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entrantsIn, fieldOf } from './race-field';

test('the picker reads back what it wrote, also for models with colons', () => {
  const entrant = fc.record({
    agent: fc.stringMatching(/^[a-z][\w-]{0,8}$/),
    model: fc.stringMatching(/^[a-z0-9:/.=-]{0,12}$/),
    attempts: fc.integer({ min: 1, max: 8 }),
  });
  fc.assert(
    fc.property(
      fc.array(entrant),
      (entrants) => void expect(entrantsIn(fieldOf(entrants))).toEqual(entrants),
    ),
    { seed: 7 },
  );
});

test('a count can be left out, or be half typed', () => {
  expect(fieldOf(entrantsIn(' claude , pi=llama3:8b,codex:,'))).toBe('claude:1,pi=llama3:8b:1,codex:1');
});
