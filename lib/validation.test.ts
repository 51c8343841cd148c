import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { actionNames, actions } from './contracts';
import { flag, id, paging } from './contracts/common';
import { mistakesIn, validate } from './validation';

const said = (schema, data) => mistakesIn(validate(schema, data).error);
const kinds = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('a') }),
  z.object({ kind: z.literal('b') }),
]);

test.each([
  [z.string(), undefined, 'x is required.'],
  [z.string(), 5, 'x must be text, not a number.'],
  [z.array(id), null, 'x must be a list, not null.'],
  [z.array(id), ['a', ''], 'x.1 must not be empty.'],
  [paging.limit, 'ten', 'x must be a number.'],
  [paging.limit, '1.5', 'x must be a whole number.'],
  [paging.limit, 0, 'x must be 1 or more.'],
  [z.number().max(10), 11, 'x must be 10 or less.'],
  [z.number().positive(), 0, 'x must be more than 0.'],
  [
    z.string().max(1000),
    'a'.repeat(1001),
    'x is too long: it has 1,001 characters, and may have 1,000 at most.',
  ],
  [z.string().min(8), 'sesame', 'x is too short: it needs at least 8 characters.'],
  [z.enum(['a', 'b', 'c']), 'd', 'x must be "a", "b" or "c".'],
  [flag, 'maybe', 'x must be true or false.'],
  [kinds, { kind: 'c' }, 'x.kind must be "a" or "b".'],
  [z.iso.datetime(), 'today', 'x must be a time such as 2030-01-31T09:00:00Z.'],
  [z.strictObject({}), { a: 1, b: 2 }, 'There is no field called "a" or "b" in x.'],
  [z.record(id, id), { 'a b': 'c' }, 'The name "a b" in x is not an id.'],
])('mistake %# is a sentence', (schema, x, sentence) => {
  expect(said(z.object({ x: schema }), { x })).toBe(sentence);
});

test('many mistakes and long names make a short message', () => {
  const wrong = Object.fromEntries(Array.from({ length: 100 }, (_, at) => [`${at} `.padEnd(5000, 'k'), 1]));
  const message = said(z.record(id, id), wrong);
  expect(message).toMatch(/ More fields are wrong\.$/);
  expect(message.length).toBeLessThan(1000);
});

test("no action answers in zod's words, or repeats a value", () => {
  const values = fc.oneof(
    fc.constantFrom('hush', 'hush '.repeat(500), ['hush'], { a: 'hush' }, '', -1, 0.5, 1e30, null, true),
  );
  for (const name of actionNames) {
    const { input } = actions[name];
    const fields = Object.keys(input.shape);
    for (const given of fc.sample(fc.tuple(...fields.map(() => values)), { seed: 1, numRuns: 10 })) {
      const { error } = validate(input, Object.fromEntries(fields.map((field, at) => [field, given[at]])));
      if (!error) continue;
      // An unknown type of event is named, beside the nearest.
      const message = mistakesIn(error).replaceAll('has hush, which is no event', '');
      expect(message, name).not.toMatch(/Invalid|Too (big|small)|Unrecognized|expected|undefined|hush/);
    }
  }
});
