import { bigint, integer, pgTable, primaryKey, real } from 'drizzle-orm/pg-core';
import { columns } from './columns';
import { nodeId } from './nodes';

/** Each machine's state, once a minute. */
export const machineSamples = pgTable(
  'machine_samples',
  {
    nodeId: nodeId(),
    minute: columns.time().notNull(),
    cpuPercent: real(),
    load: real().notNull(),
    memoryUsedBytes: bigint({ mode: 'number' }).notNull(),
    diskFreeBytes: bigint({ mode: 'number' }).notNull(),
    sessions: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.nodeId, table.minute] })],
);
