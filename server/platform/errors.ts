// Turns whatever was thrown into an error that names its cause and the way out.
import { format } from 'node:util';
import { DrizzleQueryError } from 'drizzle-orm';
import type { z } from 'zod';
import { isOutage } from '@/db/connection';
import { codeOf, diskFull, DroverError, isDiskFull } from '@/lib/errors';
import { mistakesIn, validate } from '@/lib/validation';
import { log } from './log';

export function databaseUnavailable(): DroverError {
  return new DroverError(
    'database_unavailable',
    'The database cannot be reached.',
    'Sessions and open terminals go on, and Drover keeps trying. `drover doctor` may tell why.',
  );
}

export function explain(error: unknown): DroverError {
  if (error instanceof DroverError) return error;
  if (isDiskFull(error)) return diskFull();
  if (isOutage(error)) return databaseUnavailable();
  if (['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')) {
    const { path = 'a file' } = error as NodeJS.ErrnoException;
    return new DroverError(
      'forbidden',
      `The system denies Drover access to ${path}.`,
      'Check its owner and mode.',
    );
  }
  if (codeOf(error) === 'ENAMETOOLONG') {
    return new DroverError(
      'invalid_input',
      'That name or path is too long for the file system.',
      'Use a shorter one.',
    );
  }
  // A failed query's message has its parameters, and those may be secret.
  const details = error instanceof DrizzleQueryError ? `${error.query}\n${String(error.cause)}` : error;
  log('error', format(details), { code: 'internal' });
  return new DroverError(
    'internal',
    'Drover hit an error of its own.',
    "The server's output has the details.",
  );
}

/** The machine's trouble, which is waited out. */
export function isPassing(error: unknown): boolean {
  if (!(error instanceof DroverError)) return isOutage(error) || isDiskFull(error);
  return ['database_unavailable', 'host_unavailable', 'node_offline', 'disk_full'].includes(error.code);
}

/** For work that nobody waits for. An outage is reported once, by the monitor. */
export function logFailure(error: unknown): void {
  const { code, message } = explain(error);
  if (!['internal', 'database_unavailable', 'node_offline'].includes(code)) log('error', message, { code });
}

export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = validate(schema, input);
  if (result.success) return result.data;
  throw new DroverError(
    'invalid_input',
    mistakesIn(result.error),
    'Correct it, and try again. The page /api/docs describes each field.',
  );
}
