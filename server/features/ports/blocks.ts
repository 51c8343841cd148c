// Hands out blocks of ports, and the slots in them.
import { randomInt } from 'node:crypto';
import { and, eq, sql } from 'drizzle-orm';
import { LOCKS, type Transaction } from '@/db/connection';
import { portBlocks, services } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { portsInUse } from '../../platform/listeners';
import { type Block, findFree, portInSlot, withSlots } from './block';

export interface Blocks {
  find(workspaceId: string): Promise<Block | undefined>;
  /** Its block, with a slot for each of `names`. `keep` says which of the other slots must stay. */
  claim(workspaceId: string, names: string[], keep?: (slot: string) => boolean): Promise<Block>;
  /** To another block, with the same slots. */
  move(tx: Transaction, workspaceId: string): Promise<Block>;
}

export function createBlocks({ db, config }: Platform): Blocks {
  const its = (workspaceId: string): ReturnType<typeof eq> => eq(portBlocks.workspaceId, workspaceId);
  const find: Blocks['find'] = async (id) => (await db.select().from(portBlocks).where(its(id)))[0];

  async function change(
    tx: Transaction,
    workspaceId: string,
    { fresh, inUse, edit }: { fresh: boolean; inUse: Set<number>; edit(block: Block): Block },
  ): Promise<Block> {
    await tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.ports})`);
    const all = await tx.select().from(portBlocks);
    const own = all.find((block) => block.workspaceId === workspaceId);
    const slots = own?.slots ?? Array<string>(LIMITS.portsPerWorkspace).fill('');
    const first =
      own && !fresh ? own.first : findFree(config.portRange, 2 * slots.length, all, inUse, randomInt(65_536));
    const block = edit({ workspaceId, first, slots });
    await tx
      .insert(portBlocks)
      .values(block)
      .onConflictDoUpdate({ target: portBlocks.workspaceId, set: block });
    return block;
  }

  return {
    find,
    async claim(workspaceId, names, keep) {
      const known = await find(workspaceId);
      if (known && names.every((name) => known.slots.includes(name))) return known;
      const inUse = await portsInUse();
      const running = await db
        .select({ name: services.name })
        .from(services)
        .where(and(eq(services.workspaceId, workspaceId), services.active));
      const isNeeded = (slot: string): boolean =>
        keep?.(slot) || inUse.has(portInSlot(slot) ?? 0) || running.some(({ name }) => name === slot);
      const edit = (block: Block): Block => withSlots(block, names, isNeeded, inUse);
      return db.transaction((tx) => change(tx, workspaceId, { fresh: false, inUse, edit }));
    },
    move: async (tx, workspaceId) =>
      change(tx, workspaceId, { fresh: true, inUse: await portsInUse(), edit: (block) => block }),
  };
}
