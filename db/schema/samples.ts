import { bigint, integer, pgTable, real } from 'drizzle-orm/pg-core';
import { columns } from './columns';

/** The machine's state, once a minute. */
export const machineSamples = pgTable('machine_samples', {
  minute: columns.time().primaryKey(),
  cpuPercent: real(),
  load: real().notNull(),
  memoryUsedBytes: bigint({ mode: 'number' }).notNull(),
  diskFreeBytes: bigint({ mode: 'number' }).notNull(),
  sessions: integer().notNull(),
});
