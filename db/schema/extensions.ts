import { bigint, boolean, json, pgTable, text } from 'drizzle-orm/pg-core';
import type { Declarations, ExtensionSource } from '@/lib/contracts/extensions';
import { columns } from './columns';
import { users } from './users';

export const extensions = pgTable('extensions', {
  name: text().primaryKey(),
  /** The admin who installed it, and whose projects it acts on. */
  ownerId: text()
    .notNull()
    .references(() => users.id),
  version: text(),
  description: text(),
  source: json().$type<ExtensionSource>().notNull(),
  /** The name of the folder with the copy that is in use. An update makes another. */
  copy: text().notNull(),
  allowScripts: boolean().notNull(),
  enabled: boolean().notNull(),
  /** Kept, so that its vetoes hold while it cannot run. Not jsonb, which would reorder the fields of a form. */
  declarations: json().$type<Declarations>().notNull(),
  /** The last event that it has been given. */
  heardEventId: bigint({ mode: 'number' }).notNull(),
  updatedAt: columns.createdAt(),
});

export type ExtensionRow = typeof extensions.$inferSelect;
