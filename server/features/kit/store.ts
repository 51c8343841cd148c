// The kit's rows: items, and their switches.
import { and, asc, count, eq, inArray, isNull, or, type SQL, sql } from 'drizzle-orm';
import type { Queryable, Transaction } from '@/db/connection';
import { kitItems, type KitRow, kitSwitches, type ProjectRow, projects } from '@/db/schema';
import type { ItemKind, KitItem, Switched, SwitchKind } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import { visibleProjects } from '../../platform/visibility';

export const NOUNS: Record<SwitchKind, string> = {
  skill: 'skill',
  prompt: 'prompt template',
  mcpServer: 'MCP server',
  tool: 'tool',
};

export type NewItem<Kind extends ItemKind = ItemKind> = Omit<KitRow<Kind>, 'updatedAt' | 'deletedAt'>;
export type ItemKey = Pick<KitRow, 'ownerId' | 'kind' | 'name'>;

export const isItem = ({ ownerId, kind, name }: ItemKey): SQL | undefined =>
  and(eq(kitItems.ownerId, ownerId), eq(kitItems.kind, kind), eq(kitItems.name, name));

const areLive = (ownerId: string, kind: ItemKind): SQL | undefined =>
  and(eq(kitItems.ownerId, ownerId), eq(kitItems.kind, kind), isNull(kitItems.deletedAt));

/** Agents cannot tell the servers `my-db` and `my_db` apart. */
export const identityOf = ({ kind, name }: { kind: string; name: string }): string =>
  `${kind}:${kind === 'mcpServer' ? name.toLowerCase().replaceAll('-', '_') : name}`;

export async function readItems<Kind extends ItemKind>(
  db: Queryable,
  ownerId: string,
  kind: Kind,
  name?: string,
): Promise<KitRow<Kind>[]> {
  const named = name === undefined ? undefined : eq(kitItems.name, name);
  const rows = await db
    .select()
    .from(kitItems)
    .where(and(areLive(ownerId, kind), named))
    .orderBy(asc(kitItems.name));
  return rows as KitRow<Kind>[];
}

export function noSuch(kind: SwitchKind, name: string): DroverError {
  const noun = NOUNS[kind];
  return new DroverError(
    'not_found',
    `There is no ${noun} ${name}.`,
    `List the ${noun}s to see their names.`,
  );
}

export function nameTaken({ kind, name }: ItemKey): DroverError {
  const message = `The ${NOUNS[kind]} ${name} exists already.`;
  return new DroverError('conflict', message, 'Choose another name, or change that one.');
}

export async function findItem<Kind extends ItemKind>(
  db: Queryable,
  actor: Actor,
  kind: Kind,
  name: string,
): Promise<KitRow<Kind>> {
  const [row] = await readItems(db, userIdOf(actor), kind, name);
  if (!row) throw noSuch(kind, name);
  return row;
}

export async function requireRoom(tx: Transaction, ownerId: string, kind: ItemKind): Promise<void> {
  const [all] = await tx.select({ total: count() }).from(kitItems).where(areLive(ownerId, kind));
  if (!all || all.total <= LIMITS.kitItems) return;
  const message = `There can be ${LIMITS.kitItems} ${NOUNS[kind]}s at most.`;
  throw new DroverError('limit_reached', message, 'Delete some, or add fewer.');
}

/** Its row, its switches, and those of its tools. */
export async function eraseItem(tx: Transaction, key: ItemKey): Promise<void> {
  const { ownerId, kind, name } = key;
  const own = and(eq(kitSwitches.kind, kind), eq(kitSwitches.name, name));
  const ofTools = and(eq(kitSwitches.kind, 'tool'), sql`starts_with(${kitSwitches.name}, ${`${name}/`})`);
  await tx.delete(kitItems).where(isItem(key));
  await tx
    .delete(kitSwitches)
    .where(and(eq(kitSwitches.ownerId, ownerId), kind === 'mcpServer' ? or(own, ofTools) : own));
}

export async function writeItem(tx: Transaction, item: NewItem): Promise<void> {
  const replaced = await tx
    .update(kitItems)
    .set({ ...item, updatedAt: new Date() })
    .where(and(isItem(item), isNull(kitItems.deletedAt)))
    .returning({ name: kitItems.name });
  if (replaced.length > 0) return;
  // A new item must not inherit the switches of a deleted namesake.
  await eraseItem(tx, item);
  await tx.insert(kitItems).values(item);
  await requireRoom(tx, item.ownerId, item.kind);
}

export async function findProject(
  db: Queryable,
  actor: Actor,
  id: string | undefined,
): Promise<ProjectRow | undefined> {
  if (id === undefined) return undefined;
  const [project] = await db
    .select()
    .from(projects)
    .where(and(visibleProjects(actor), eq(projects.id, id)));
  if (!project) throw notFound('project', id);
  return project;
}

export interface Switches {
  of(kind: SwitchKind, name: string): Pick<Switched, 'enabled' | 'overridden'>;
  /** The tools that are off, in order. */
  toolsOff: string[];
}

export async function readSwitches(db: Queryable, ownerId: string, projectId = ''): Promise<Switches> {
  const rows = await db
    .select()
    .from(kitSwitches)
    .where(and(eq(kitSwitches.ownerId, ownerId), inArray(kitSwitches.projectId, ['', projectId])))
    // The default first, so that the project's own takes its place.
    .orderBy(asc(kitSwitches.projectId));
  const winners = new Map(rows.map((row) => [`${row.kind}:${row.name}`, row]));
  return {
    of(kind, name) {
      const row = winners.get(`${kind}:${name}`);
      return { enabled: row?.enabled ?? true, overridden: Boolean(row?.projectId) };
    },
    toolsOff: [...winners.values()]
      .filter(({ kind, enabled }) => kind === 'tool' && !enabled)
      .map(({ name }) => name)
      .sort(),
  };
}

export async function switchesFor(db: Queryable, actor: Actor, projectId?: string): Promise<Switches> {
  return readSwitches(db, userIdOf(actor), (await findProject(db, actor, projectId))?.id);
}

export function present(row: KitRow, switches: Switches): KitItem {
  const { kind, name, description, source, problems, updatedAt } = row;
  return {
    name,
    description,
    source,
    problems,
    updatedAt: updatedAt.toISOString(),
    ...switches.of(kind, name),
  };
}
