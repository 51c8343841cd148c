// The bars of the chart: days, or weeks or months when there would be too many.
import type { UsageGroup } from '@/lib/contracts/usage';
import { addDays } from '@/lib/days';

const MOST_DAYS = 92;
const MOST_DAYS_AS_WEEKS = 400;

const written = (options: Intl.DateTimeFormatOptions): ((day: string) => string) => {
  const { format } = new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });
  return (day) => format(Date.parse(day));
};
const mondayOf = (day: string): string => addDays(day, -((new Date(day).getUTCDay() + 6) % 7));

function add(a: UsageGroup, b: UsageGroup): UsageGroup {
  // A day with no turns has zeros, which must not turn an unknown into a known.
  if (a.turns === 0 || b.turns === 0) return a.turns === 0 ? b : a;
  const { key, label, ...figures } = a;
  const sums = (Object.keys(figures) as (keyof typeof figures)[]).map((name) => [
    name,
    a[name] === null && b[name] === null ? null : (a[name] ?? 0) + (b[name] ?? 0),
  ]);
  return { key, label, ...Object.fromEntries(sums) } as UsageGroup;
}

export function periodsOf(days: UsageGroup[]): { unit: 'day' | 'week' | 'month'; periods: UsageGroup[] } {
  const unit = days.length <= MOST_DAYS ? 'day' : days.length <= MOST_DAYS_AS_WEEKS ? 'week' : 'month';
  const startOf = { day: String, week: mondayOf, month: (day: string) => day.slice(0, 7) }[unit];
  const label = written({
    month: 'short',
    day: unit === 'month' ? undefined : 'numeric',
    year: unit === 'day' ? undefined : 'numeric',
  });
  const periods = [...Map.groupBy(days, ({ key }) => startOf(key ?? '')).values()].map((within) => {
    const key = within[0]?.key ?? '';
    return { ...within.reduce(add), key, label: label(key) };
  });
  return { unit, periods };
}

/** A round number at or above `most`, whose half is round too. */
export function topOfScale(most: number): number {
  const power = 10 ** Math.floor(Math.log10(most || 1));
  return ([1, 2, 3, 4, 6, 8].find((step) => step * power >= most) ?? 10) * power;
}
