// What a quota limits, and its words.

export const MEASURES = ['sessions', 'workspaces', 'tasks', 'spendUsd'] as const;
export type Measure = (typeof MEASURES)[number];

export const PERIODS = ['day', 'week', 'month'] as const;
export type Period = (typeof PERIODS)[number];

export const PERIOD_WORDS: Record<Period, string> = { day: 'today', week: 'this week', month: 'this month' };

/** In UTC, so that it is the same for all in a team. A week begins on Monday. */
export function periodAround(period: Period, time: Date): { start: Date; end: Date } {
  const [year, month, day] = [time.getUTCFullYear(), time.getUTCMonth(), time.getUTCDate()];
  const on = (inMonth: number, onDay: number): Date => new Date(Date.UTC(year, inMonth, onDay));
  if (period === 'month') return { start: on(month, 1), end: on(month + 1, 1) };
  const [first, days] = period === 'day' ? [day, 1] : [day - ((time.getUTCDay() + 6) % 7), 7];
  return { start: on(month, first), end: on(month, first + days) };
}

/** With more digits where cents would hide it. */
export function dollars(usd: number): string {
  return `$${usd > 0 && usd < 0.01 ? Number(usd.toPrecision(2)).toFixed(6).replace(/0+$/, '') : usd.toFixed(2)}`;
}
