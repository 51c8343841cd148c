import { boolean, integer, jsonb, pgTable, primaryKey, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { ServiceDefinition } from '@/lib/contracts/service-definition';
import type { Override, ServiceStatus } from '@/lib/contracts/services';
import type { VariableScope } from '@/lib/contracts/variables';
import { columns } from './columns';
import { projects, workspaces } from './projects';
import { users } from './users';

export const portBlocks = pgTable('port_blocks', {
  workspaceId: text()
    .primaryKey()
    .references(() => workspaces.id, { onDelete: 'cascade' }),
  first: integer().notNull().unique(),
  /** One for each port of the first half: a service, a named port, `:PORT` for another preview, or empty. */
  slots: text().array().notNull(),
});

/** Only those that have been started or overridden. drover.toml or detection says which there are. */
export const services = pgTable(
  'services',
  {
    /** Also of its terminal. */
    id: text().primaryKey(),
    ownerId: text()
      .notNull()
      .references(() => users.id),
    projectId: text()
      .notNull()
      .references(() => projects.id),
    workspaceId: text()
      .notNull()
      .references(() => workspaces.id, { onDelete: 'cascade' }),
    name: text().notNull(),
    override: jsonb().$type<Override>(),
    /** What it was last started with. The fingerprint covers its variables too. */
    definition: jsonb().$type<ServiceDefinition>(),
    fingerprint: text(),
    sandbox: columns.sandbox(),

    // The host's last word on it; see ServiceState.
    run: integer().notNull().default(0),
    revision: integer().notNull().default(0),
    status: text().$type<ServiceStatus>().notNull().default('stopped'),
    active: boolean().notNull().default(false),
    message: text(),
    lastLines: text().array().notNull().default([]),
    healthy: boolean(),
    restarts: integer().notNull().default(0),
    pid: integer(),
    exitCode: integer(),
    endpoint: jsonb().$type<{ address: string; port: number }>(),
  },
  (table) => [uniqueIndex('services_name').on(table.workspaceId, table.name)],
);

export const variables = pgTable(
  'variables',
  {
    ownerId: text()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    scope: text().$type<VariableScope>().notNull(),
    scopeId: text().notNull(),
    name: text().notNull(),
    /** Encrypted, if it is secret. */
    value: text().notNull(),
    secret: boolean().notNull(),
    updatedAt: columns.createdAt(),
  },
  (table) => [primaryKey({ columns: [table.ownerId, table.scope, table.scopeId, table.name] })],
);

export const savedAddresses = pgTable('saved_addresses', {
  id: columns.id(),
  position: columns.position(),
  projectId: text()
    .notNull()
    .references(() => projects.id, { onDelete: 'cascade' }),
  service: text().notNull(),
  path: text().notNull(),
});

export type PortBlockRow = typeof portBlocks.$inferSelect;
export type ServiceRow = typeof services.$inferSelect;
export type VariableRow = typeof variables.$inferSelect;
