import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { fieldValue, inputFields } from './input-fields';

test('whatever is typed for a field reads back as the value that was meant', () => {
  const schema = z.object({
    word: z.string().nullable(),
    amount: z.number(),
    on: z.boolean(),
    rest: z.unknown(),
  });
  const fields = inputFields(z.toJSONSchema(schema));
  const values = { word: fc.string(), amount: fc.integer(), on: fc.boolean(), rest: fc.array(fc.string()) };
  fc.assert(
    fc.property(fc.record(values), (input) => {
      for (const field of fields) {
        const meant = input[field.name];
        expect(fieldValue(field, typeof meant === 'string' ? meant : JSON.stringify(meant))).toEqual(meant);
      }
    }),
    { seed: 8 },
  );
  expect(fields.map(({ kind }) => kind)).toEqual(['text', 'number', 'boolean', 'json']);
});

test.each([
  ['number', ' '],
  ['number', '1,5'],
  ['boolean', 'maybe'],
  ['json', '[a]'],
])('a %s is not %j', (kind, text) => {
  expect(() => fieldValue({ name: 'size', kind }, text)).toThrow('size must be');
});
