import { expect, test } from 'vitest';
import { costOfChat } from './figures';

test.each([
  [null, 2, 'Cost unknown'],
  [0, 1, 'Cost unknown'],
  [0, 0, '$0.00'],
  [0.00002, 0, '<$0.0001'],
  [0.0042, 0, '$0.0042'],
  [1.5, 1, 'At least $1.50'],
])('a cost of %s with %i turns of unknown cost reads as %s', (costUsd, turnsWithoutCost, wanted) => {
  expect(costOfChat({ usage: { costUsd }, turnsWithoutCost })).toBe(wanted);
});
