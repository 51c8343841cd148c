// One heartbeat: says that this node lives, notes who has gone silent, and settles who leads.
import { and, eq, isNull, ne, sql } from 'drizzle-orm';
import { LOCKS } from '@/db/connection';
import { type NodeRow, nodes } from '@/db/schema';
import { SYSTEM } from '../access';
import type { EventLog } from '../events';
import type { Keys } from './keys';
import { aboutNode, IS_SILENT, readNodes, type SeenNode } from './rows';

export class Replaced extends Error {
  constructor(name: string) {
    super(
      `The node ${name} has taken this one's place, so this server stops. If you start it again, it joins as a new node.`,
    );
  }
}

export interface Beat {
  id: string;
  folderId: string;
  report: Partial<Pick<NodeRow, 'address' | 'load'>>;
  /** False just after an outage, when everyone looks silent. */
  mayJudge: boolean;
}

/** Whoever leads goes on leading, but a node with the shared key comes before one without. */
export function shouldLead(
  all: Pick<NodeRow, 'id' | 'online' | 'leads' | 'publicKey'>[],
  id: string,
): boolean {
  const online = all.filter((node) => node.online);
  const keyed = online.filter(({ publicKey }) => publicKey === all[0]?.publicKey);
  const isFit = (keyed.length > 0 ? keyed : online).some((node) => node.id === id);
  return isFit && !online.some((node) => node.leads && node.id !== id);
}

/** Gives the nodes as they then are, and whether the others should look at once. */
export async function beat(
  events: EventLog,
  keys: Keys,
  { id, folderId, report, mayJudge }: Beat,
): Promise<{ all: SeenNode[]; changed: boolean }> {
  const { db } = events;
  const own = eq(nodes.folderId, folderId);
  await db
    .update(nodes)
    .set({ ...report, seenAt: sql`now()` })
    .where(own);
  const all = await readNodes(db);
  const self = all.find((node) => node.id === id);
  if (self && self.folderId !== folderId) throw new Replaced(self.name);
  if (self && all[0]) keys.adopt(self, all[0]);
  const loans = all
    .map((node) => ({ node, lentKeys: keys.loanFor(node) }))
    .filter(({ lentKeys }) => lentKeys);
  const hasSilent = mayJudge && all.some(({ online, isSilent }) => online && isSilent);
  if (self?.online && self.leads === shouldLead(all, id) && loans.length === 0 && !hasSilent)
    return { all, changed: false };

  return events.commit(async (tx, record) => {
    await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.nodes})`);
    // Also one that was removed while it was cut off: its work is there to be seen to.
    const position = self ? undefined : sql`default`;
    const back = await tx
      .update(nodes)
      .set({ online: true, removedAt: null, position })
      .where(and(own, eq(nodes.online, false)))
      .returning();
    for (const row of back) record({ type: 'node.online', actor: SYSTEM, ...aboutNode(row) });
    const silent = and(ne(nodes.id, id), nodes.online, isNull(nodes.removedAt), IS_SILENT);
    const gone = hasSilent
      ? await tx.update(nodes).set({ online: false, leads: false }).where(silent).returning()
      : [];
    for (const row of gone) record({ type: 'node.offline', actor: SYSTEM, ...aboutNode(row) });
    for (const { node, lentKeys } of loans)
      await tx.update(nodes).set({ lentKeys }).where(eq(nodes.id, node.id));
    await tx
      .update(nodes)
      .set({ leads: shouldLead(await readNodes(tx), id) })
      .where(own);
    return { all: await readNodes(tx), changed: true };
  });
}
