// Cost and tokens as people read them. What is unknown is never shown as zero.
import type { UsageTotals } from '@/lib/contracts/usage';
import { count } from '@/lib/format';

export interface Measure {
  label: string;
  value(totals: UsageTotals): number | null;
  /** How many turns are missing from the value. */
  unknown(totals: UsageTotals): number;
  format(value: number): string;
}

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const dollars = new Intl.NumberFormat('en', { style: 'currency', currency: 'USD' });
const pennies = new Intl.NumberFormat('en', {
  style: 'currency',
  currency: 'USD',
  maximumSignificantDigits: 2,
});

export const COST: Measure = {
  label: 'Cost',
  value: ({ costUsd }) => costUsd,
  unknown: ({ turnsWithoutCost }) => turnsWithoutCost,
  format: (usd) => (usd > 0 && usd < 0.01 ? pennies : dollars).format(usd),
};

export const TOKENS: Measure = {
  label: 'Tokens',
  value: ({ tokens }) => tokens,
  unknown: ({ turnsWithoutTokens }) => turnsWithoutTokens,
  format: compact.format,
};

/** A sum with turns missing is a lower bound. */
export function shown(measure: Measure, totals: UsageTotals): string {
  const value = measure.value(totals);
  if (value === null) return 'Unknown';
  return `${measure.unknown(totals) > 0 ? '≥ ' : ''}${measure.format(value)}`;
}

export function caveat(measure: Measure, totals: UsageTotals): string | undefined {
  const missing = measure.unknown(totals);
  return missing > 0
    ? `Unknown for ${missing.toLocaleString('en')} of ${count(totals.turns, 'turn')}`
    : undefined;
}
