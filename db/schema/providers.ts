import { sql } from 'drizzle-orm';
import { jsonb, pgTable, text, uniqueIndex } from 'drizzle-orm/pg-core';
import type { ModelDefaults, ProviderModel } from '@/lib/contracts/providers';
import type { ProviderApi } from '@/lib/known-providers';
import { columns } from './columns';
import { users } from './users';

export const providers = pgTable(
  'providers',
  {
    name: text().primaryKey(),
    api: text().$type<ProviderApi>(),
    baseUrl: text(),
    /** Encrypted, and bound to the name and the address. */
    sealedKey: text(),
    models: jsonb().$type<ProviderModel[]>().notNull(),
    updatedAt: columns.createdAt(),
  },
  (table) => [uniqueIndex('providers_name').on(sql`lower(${table.name})`)],
);

export const modelDefaults = pgTable('model_defaults', {
  userId: text()
    .primaryKey()
    .references(() => users.id, { onDelete: 'cascade' }),
  model: text(),
  thinking: text().$type<NonNullable<ModelDefaults['thinking']>>(),
});

export type ProviderRow = typeof providers.$inferSelect;
