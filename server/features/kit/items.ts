// What is done alike to every kind of item: switch, delete, restore, and forget at last.
import { and, eq, isNotNull, isNull, lt } from 'drizzle-orm';
import { kitItems, type KitRow, kitSwitches } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import type { Parts } from './parts';
import {
  eraseItem,
  findItem,
  findProject,
  identityOf,
  isItem,
  nameTaken,
  noSuch,
  NOUNS,
  readItems,
  readSwitches,
  requireRoom,
  switchesFor,
} from './store';
import { toolsOf } from './tools';

export async function forgetOld({ db, shelf, inTurn }: Parts): Promise<void> {
  const before = new Date(Date.now() - LIMITS.kitKeptHours * 3_600_000);
  const isOld = lt(kitItems.deletedAt, before);
  for (const { ownerId } of await db
    .selectDistinct({ ownerId: kitItems.ownerId })
    .from(kitItems)
    .where(isOld)) {
    await inTurn(ownerId, () =>
      db.transaction(async (tx) => {
        const rows = await tx
          .select()
          .from(kitItems)
          .where(and(eq(kitItems.ownerId, ownerId), isOld));
        for (const row of rows) await eraseItem(tx, row);
      }),
    );
  }
  const skills = (await db.select().from(kitItems).where(eq(kitItems.kind, 'skill'))) as KitRow<'skill'>[];
  await shelf.sweep(
    skills.map(({ details }) => details.folderId),
    before,
  );
}

export function itemHandlers({
  db,
  shelf,
  inTurn,
}: Parts): Handlers<'kit.switch' | 'kit.delete' | 'kit.restore' | 'tools.list'> {
  return {
    async 'tools.list'({ projectId }, { actor }) {
      const switches = await switchesFor(db, actor, projectId);
      const tools = toolsOf(await readItems(db, userIdOf(actor), 'mcpServer'));
      return {
        items: tools.map((tool) => ({ ...tool, ...switches.of('tool', tool.name) })),
        nextCursor: null,
      };
    },

    async 'kit.switch'({ kind, name, projectId, enabled }, context) {
      const ownerId = userIdOf(context.actor);
      const project = await findProject(db, context.actor, projectId);
      const key = { ownerId, projectId: project?.id ?? '', kind, name };
      const isSwitch = and(
        eq(kitSwitches.ownerId, ownerId),
        eq(kitSwitches.projectId, key.projectId),
        eq(kitSwitches.kind, kind),
        eq(kitSwitches.name, name),
      );
      await inTurn(ownerId, () =>
        context.commit(async (tx, record) => {
          if (kind !== 'tool') await findItem(tx, context.actor, kind, name);
          else if (!toolsOf(await readItems(tx, ownerId, 'mcpServer')).some((tool) => tool.name === name))
            throw noSuch(kind, name);
          const [old] = await tx.delete(kitSwitches).where(isSwitch).returning();
          if (enabled !== null) await tx.insert(kitSwitches).values({ ...key, enabled });
          if ((old?.enabled ?? null) === enabled) return context.nothingChanged();
          const now = (await readSwitches(tx, ownerId, key.projectId)).of(kind, name);
          record({ projectId, data: { kind, items: [name], enabled: now.enabled, name: project?.name } });
        }),
      );
      return { ok: true };
    },

    async 'kit.delete'({ kind, name }, context) {
      const ownerId = userIdOf(context.actor);
      await inTurn(ownerId, () =>
        context.commit(async (tx, record) => {
          const [gone] = await tx
            .update(kitItems)
            .set({ deletedAt: new Date() })
            .where(and(isItem({ ownerId, kind, name }), isNull(kitItems.deletedAt)))
            .returning();
          if (!gone) throw noSuch(kind, name);
          if ('folderId' in gone.details) await shelf.retire(gone.details.folderId);
          record({ data: { kind, items: [name] } });
        }),
      );
      return { ok: true };
    },

    async 'kit.restore'({ kind, name }, context) {
      const key = { ownerId: userIdOf(context.actor), kind, name };
      await inTurn(key.ownerId, () =>
        context.commit(async (tx, record) => {
          const twin = (await readItems(tx, key.ownerId, kind)).find(
            (row) => identityOf(row) === identityOf(key),
          );
          if (twin) throw nameTaken(twin);
          const back = await tx
            .update(kitItems)
            .set({ deletedAt: null })
            .where(and(isItem(key), isNotNull(kitItems.deletedAt)))
            .returning({ name: kitItems.name });
          if (back.length === 0) {
            const hint = `What is deleted is kept for ${LIMITS.kitKeptHours} hours. Add it again.`;
            throw new DroverError('not_found', `There is no deleted ${NOUNS[kind]} ${name}.`, hint);
          }
          await requireRoom(tx, key.ownerId, kind);
          record({ data: { kind, items: [name] } });
        }),
      );
      return { ok: true };
    },
  };
}
