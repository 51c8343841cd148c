// Reads the rows of nodes. Their times are the database's, so no machine's clock matters.
import { getTableColumns, isNull, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { type NodeRow, nodes } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { NewEvent } from '../events';

export interface SeenNode extends NodeRow {
  isSilent: boolean;
}

export const IS_SILENT = sql<boolean>`${nodes.seenAt} < now() - ${sql.raw(`interval '${LIMITS.nodeSilenceSeconds} seconds'`)}`;

/** Oldest first. */
export function readNodes(db: Queryable, alsoRemoved = false): Promise<SeenNode[]> {
  return db
    .select({ ...getTableColumns(nodes), isSilent: IS_SILENT })
    .from(nodes)
    .where(alsoRemoved ? undefined : isNull(nodes.removedAt))
    .orderBy(nodes.position);
}

export function findNode<Node extends Pick<NodeRow, 'id' | 'name'>>(
  all: readonly Node[],
  nameOrId: string,
): Node {
  const found =
    all.find(({ id }) => id === nameOrId) ??
    all.findLast(({ name }) => name.toLowerCase() === nameOrId.trim().toLowerCase());
  if (found) return found;
  const names = someOf(
    all.map(({ name }) => name),
    20,
  );
  throw new DroverError(
    'not_found',
    `There is no node ${nameOrId}.`,
    names ? `There are ${names}.` : undefined,
  );
}

export function aboutNode(
  { id, name }: NodeRow,
  data?: Record<string, unknown>,
): Omit<NewEvent, 'type' | 'actor'> {
  return { ownerId: null, data: { nodeId: id, name, ...data } };
}
