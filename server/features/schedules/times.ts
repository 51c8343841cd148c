// When a schedule runs.
import type { PgBoss } from 'pg-boss';
import { DroverError, messageOf } from '@/lib/errors';

const SHOWN_RUNS = 5;

export interface When {
  cron: string;
  timeZone: string;
}

/** With the zone as the time zone database spells it. */
export function cleanWhen({ cron, timeZone }: When): When {
  const fields = cron.split(/\s+/);
  // The parser would fill in the missing ones from the left, and "0 9" would be no daily run at nine.
  if (!cron.startsWith('@') && fields.length !== 5 && fields.length !== 6)
    throw new DroverError(
      'invalid_input',
      `cron: "${cron}" has ${fields.length} fields.`,
      'Give minute, hour, day, month and weekday, such as 0 2 * * 1-5.',
    );
  try {
    const known = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    const spelt = known.toLowerCase() === timeZone.toLowerCase() ? known : timeZone;
    return { cron: cron.startsWith('@') ? cron.toLowerCase() : fields.join(' '), timeZone: spelt };
  } catch {
    throw new DroverError(
      'invalid_input',
      `There is no time zone ${timeZone}.`,
      'Name it like Europe/Berlin, or UTC.',
    );
  }
}

export function nextRuns(jobs: PgBoss, { cron, timeZone }: When, from?: Date): string[] {
  try {
    return jobs
      .previewSchedule(cron, { tz: timeZone, count: SHOWN_RUNS, from })
      .map((time) => time.toISOString());
  } catch (error) {
    throw new DroverError(
      'invalid_input',
      `cron: "${cron}" cannot be used: ${messageOf(error)}`,
      'Give minute, hour, day, month and weekday, such as 0 2 * * 1-5.',
    );
  }
}
