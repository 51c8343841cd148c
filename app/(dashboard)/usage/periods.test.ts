import { expect, test } from 'vitest';
import { addDays } from '@/lib/days';
import { COST, shown } from './measures';
import { periodsOf } from './periods';

const NONE = { turns: 0, costUsd: 0, turnsWithoutCost: 0 };
const UNKNOWN = { turns: 1, costUsd: null, turnsWithoutCost: 1 };
const known = (costUsd) => ({ turns: 1, costUsd, turnsWithoutCost: 0 });

test('days that are summed into weeks keep an unknown cost unknown, and a tiny one above zero', () => {
  const used = { 1: UNKNOWN, 7: UNKNOWN, 13: known(2), 14: known(0.00004) };
  const monday = '2026-01-05';
  const days = Array.from({ length: 100 }, (_, at) => ({ key: addDays(monday, at), ...(used[at] ?? NONE) }));
  const { unit, periods } = periodsOf(days);
  expect([unit, periods.length]).toEqual(['week', 15]);
  expect(periods.slice(0, 4).map((week) => shown(COST, week))).toEqual([
    'Unknown',
    '≥ $2.00',
    '$0.00004',
    '$0.00',
  ]);
});
