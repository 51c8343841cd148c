import { boolean, jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import type { ItemKind, KitProblem, KitSource, SwitchKind } from '@/lib/contracts/kit';
import type { McpCheck } from '@/lib/contracts/mcp-servers';
import { columns } from './columns';
import { users } from './users';

export type McpAddress =
  { transport: 'stdio'; command: string; args: string[] } | { transport: 'http' | 'sse'; url: string };

export interface McpTool {
  name: string;
  description: string;
}

/** What each kind of item has of its own. */
export interface KitDetails {
  /** Each install gets a new folder, so the row alone says which one counts. */
  skill: { folderId: string };
  prompt: { argumentHint: string };
  mcpServer: { address: McpAddress; secretNames: string[]; check: McpCheck | null; tools: McpTool[] };
}

const owner = () =>
  text()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' });

export const kitItems = pgTable(
  'kit_items',
  {
    ownerId: owner(),
    kind: text().$type<ItemKind>().notNull(),
    name: text().notNull(),
    description: text().notNull(),
    /** A template's text, or an MCP server's variables or headers, encrypted. */
    content: text().notNull(),
    details: jsonb().$type<KitDetails[ItemKind]>().notNull(),
    source: jsonb().$type<KitSource>(),
    problems: jsonb().$type<KitProblem[]>().notNull(),
    updatedAt: columns.createdAt(),
    deletedAt: columns.time(),
  },
  (table) => [primaryKey({ columns: [table.ownerId, table.kind, table.name] })],
);

/** What has no switch is on. */
export const kitSwitches = pgTable(
  'kit_switches',
  {
    ownerId: owner(),
    /** Empty for the default. */
    projectId: text().notNull(),
    kind: text().$type<SwitchKind>().notNull(),
    name: text().notNull(),
    enabled: boolean().notNull(),
  },
  (table) => [primaryKey({ columns: [table.ownerId, table.projectId, table.kind, table.name] })],
);

/** The users who have answered the offer to import from other agents. */
export const kitOffers = pgTable('kit_offers', {
  ownerId: owner().primaryKey(),
  answeredAt: columns.createdAt(),
});

export type KitRow<Kind extends ItemKind = ItemKind> = Omit<
  typeof kitItems.$inferSelect,
  'kind' | 'details'
> & {
  kind: Kind;
  details: KitDetails[Kind];
};
