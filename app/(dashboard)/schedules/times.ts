// Common cron expressions, and times as a schedule's zone has them.

export const PRESETS: Record<string, string> = {
  '*/15 * * * *': 'Every 15 minutes',
  '0 * * * *': 'Every hour',
  '0 4 * * *': 'Every night at 04:00',
  '0 9 * * 1-5': 'Weekdays at 09:00',
  '0 9 * * 1': 'Mondays at 09:00',
  '0 9 1 * *': 'The 1st of each month at 09:00',
};
export const DEFAULT_CRON = '0 4 * * *';

export function presetOf(cron: string): string | undefined {
  return Object.hasOwn(PRESETS, cron) ? PRESETS[cron] : undefined;
}

export function formatRun(time: string, timeZone: string): string {
  const date = new Date(time);
  const parts: Intl.DateTimeFormatOptions = {
    ...{ weekday: 'short', day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' },
    hourCycle: 'h23',
    year: date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric',
    second: date.getSeconds() === 0 ? undefined : '2-digit',
  };
  try {
    return date.toLocaleString([], { ...parts, timeZone });
  } catch {
    // The server may know a zone that this browser does not.
    return date.toLocaleString([], { ...parts, timeZoneName: 'short' });
  }
}
