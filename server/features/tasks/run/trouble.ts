// Which errors are a task's own.
import { isOutage } from '@/db/connection';
import { DroverError, isDiskFull } from '@/lib/errors';

/** The machine's trouble, which a task waits out. */
export function isPassing(error: unknown): boolean {
  if (!(error instanceof DroverError)) return isOutage(error) || isDiskFull(error);
  return ['database_unavailable', 'host_unavailable', 'disk_full'].includes(error.code);
}
