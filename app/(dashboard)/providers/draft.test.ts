import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modelDraft, newDraft, readPrice, readTokens, settingsOf } from './draft';

const modelsOf = (...models) => settingsOf({ ...newDraft('office', 'box:8000'), models }).models;

test('sizes and prices are read as people write them', () => {
  expect(['128k', '1,5M', '131,072', '131 072', '1.5', 'lots'].map(readTokens)).toEqual([
    ...[128_000, 1_500_000, 131_072, 131_072, NaN, NaN],
  ]);
  expect(['$0.15', '0,15', '.5', '-1', 'free'].map(readPrice)).toEqual([0.15, 0.15, 0.5, NaN, NaN]);
  expect(() => modelsOf({ id: 'small', typed: { input: '3' } })).toThrow('small has only some prices');
  expect(() => modelsOf({ id: 'small', typed: { maxTokens: 'x' } })).toThrow('Longest answer of small');
});

test('a model that is opened and saved stays as it was', () => {
  const price = fc.double({ min: 0, max: 1e6, noNaN: true });
  const fields = {
    id: fc.constant('small'),
    contextWindow: fc.integer({ min: 1, max: 1e9 }),
    prices: fc.record(
      { input: price, output: price, cacheRead: price },
      { requiredKeys: ['input', 'output'] },
    ),
  };
  fc.assert(
    fc.property(fc.record(fields, { requiredKeys: ['id'] }), (model) => {
      expect(modelsOf(modelDraft(model))).toEqual([model]);
    }),
    { seed: 6, numRuns: 300 },
  );
});
