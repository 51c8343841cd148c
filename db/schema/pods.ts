import { boolean, doublePrecision, integer, jsonb, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { Gpu, Pod, PodModel } from '@/lib/contracts/pods';
import { columns } from './columns';
import { nodeId } from './nodes';

export const pods = pgTable('pods', {
  /** Its name. */
  id: text().primaryKey(),
  /** The one that registered it, whose ssh manages it. */
  nodeId: nodeId(),
  ssh: text().notNull(),
  /** The public key that was confirmed, as `TYPE BASE64`. Every node accepts this one only. */
  hostKey: text(),
  /** What its models ask of whoever calls them. */
  sealedKey: text(),
  sealedHfToken: text(),
  cacheDir: text(),
  mountCommand: text(),
  vllmVersion: text(),
  setup: text().$type<Pod['setup']>().notNull().default('none'),
  setupRun: integer().notNull().default(0),
  vllm: text(),
  gpus: jsonb().$type<Gpu[]>().notNull().default([]),
  problem: text(),
  checkedAt: columns.time(),
  createdAt: columns.createdAt(),
});

export const podModels = pgTable(
  'pod_models',
  {
    id: columns.id(),
    podId: text()
      .notNull()
      .references(() => pods.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    model: text().notNull(),
    args: jsonb().$type<string[]>().notNull(),
    reasoning: boolean().notNull(),
    gpus: jsonb().$type<number[]>().notNull(),
    memoryShare: doublePrecision().notNull(),
    port: integer().notNull(),
    status: text().$type<PodModel['status']>().notNull(),
    message: text(),
    contextLength: integer(),
    createdAt: columns.createdAt(),
  },
  (table) => [
    uniqueIndex('pod_models_name').on(table.podId, table.name),
    uniqueIndex('pod_models_port').on(table.podId, table.port),
  ],
);

export type PodRow = typeof pods.$inferSelect;
export type PodModelRow = typeof podModels.$inferSelect;
