import { boolean, integer, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import type { NodeLoad } from '@/lib/contracts/nodes';
import { columns } from './columns';

/** The id of the node that was there first, and so has whatever is older than this table. */
export const FIRST_NODE = 'first';

/** No foreign key, since the rows of an import or an upgrade come before their node's. */
export const nodeId = () => text().notNull().default(FIRST_NODE);

export const nodes = pgTable('nodes', {
  id: columns.id(),
  position: columns.position(),
  name: text().notNull(),
  /** What its data folder knows it by. */
  folderId: text().notNull().unique(),
  /** Its host name and data folder, to tell a copy of that folder from the original. */
  place: text().notNull(),
  version: text().notNull(),
  /** Where the others reach it. Null while it knows of no other. */
  address: text(),
  /** From its secret. Nodes that have the shared key have the same one. */
  publicKey: text().notNull(),
  /** For a node without the shared key: what logins and links need, sealed for it alone. */
  lentKeys: text(),

  labels: text().array().notNull().default([]),
  slots: integer(),
  draining: boolean().notNull().default(false),

  online: boolean().notNull(),
  leads: boolean().notNull().default(false),
  seenAt: columns.createdAt(),
  load: jsonb().$type<NodeLoad>(),
  createdAt: columns.createdAt(),
  removedAt: columns.time(),
});

export type NodeRow = typeof nodes.$inferSelect;
