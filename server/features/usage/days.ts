// Days in a time zone. They are worked out here, since Postgres may not know the zone by the browser's name for it.
import type { UsageFilter } from '@/lib/contracts/usage';
import { addDays, DAY_MS } from '@/lib/days';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';

/** Every zone's offset is a multiple of this. */
const STEP_MS = 15 * 60_000;
const DEFAULT_DAYS = 30;

/** Gives a time as `2026-01-31 23:59:59`. */
type Clock = (ms: number) => string;

export interface Range {
  from: string;
  to: string;
  days: string[];
  /** When each day starts, and then when the last one ends. */
  starts: Date[];
  clock: Clock;
}

const invalid = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

function clockIn(timeZone: string): Clock {
  try {
    // Swedish dates are written as ISO's are.
    return new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' }).format;
  } catch {
    throw invalid(`There is no time zone ${timeZone}.`, 'Use a name such as Europe/Berlin or UTC.');
  }
}

/** A search, since a change to summer time can skip midnight. */
function startOf(day: string, clock: Clock): Date {
  let [before, within] = [(Date.parse(day) - DAY_MS) / STEP_MS, (Date.parse(day) + DAY_MS) / STEP_MS];
  while (within - before > 1) {
    const middle = Math.floor((before + within) / 2);
    if (clock(middle * STEP_MS) >= day) within = middle;
    else before = middle;
  }
  return new Date(within * STEP_MS);
}

export function rangeOf(given: Pick<UsageFilter, 'from' | 'to' | 'timeZone'>): Range {
  const clock = clockIn(given.timeZone);
  const to = given.to ?? clock(Date.now()).slice(0, 10);
  const from = given.from ?? addDays(to, 1 - DEFAULT_DAYS);
  const length = (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;
  if (length < 1) throw invalid(`The range starts on ${from}, after its end on ${to}.`, 'Swap the two.');
  if (length > LIMITS.usageDays)
    throw invalid(`A range can have ${LIMITS.usageDays} days at most.`, 'Choose a shorter one.');
  const days = Array.from({ length }, (_, at) => addDays(from, at));
  return { from, to, days, clock, starts: [...days, addDays(to, 1)].map((day) => startOf(day, clock)) };
}
