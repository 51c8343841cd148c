// The paths that people save in the Preview panel. They belong to the project, so every branch has them.
import { asc, eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { savedAddresses as table } from '@/db/schema';
import type { SavedAddress } from '@/lib/contracts/ports';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { requireProject } from '../../platform/visibility';

export function addressHandlers({ db }: Platform): AreaHandlers<'addresses'> {
  async function list(actor: Actor, id: string): Promise<SavedAddress[]> {
    await requireProject(db, actor, id);
    return db.select().from(table).where(eq(table.projectId, id)).orderBy(asc(table.position));
  }

  return {
    'addresses.list': async ({ id }, { actor }) => ({ items: await list(actor, id), nextCursor: null }),

    async 'addresses.save'({ id: projectId, service, path }, context) {
      const saved = await list(context.actor, projectId);
      const same = saved.find((one) => one.service === service && one.path === path);
      if (same) return (context.nothingChanged(), same);
      if (saved.length >= LIMITS.savedAddresses) {
        const message = `A project can have ${LIMITS.savedAddresses} saved addresses.`;
        throw new DroverError('limit_reached', message, 'Delete some.');
      }
      return context.commit(async (tx, record) => {
        // Without its query, which may hold a token.
        record({ projectId, data: { service, path: path.replace(/[?#].*/, '') } });
        return onlyRow(await tx.insert(table).values({ projectId, service, path }).returning());
      });
    },

    async 'addresses.delete'({ id: projectId, addressId }, context) {
      const found = (await list(context.actor, projectId)).find(({ id }) => id === addressId);
      if (!found) return (context.nothingChanged(), { ok: true });
      await context.commit(async (tx, record) => {
        await tx.delete(table).where(eq(table.id, addressId));
        record({ projectId, data: { service: found.service, path: found.path.replace(/[?#].*/, '') } });
      });
      return { ok: true };
    },
  };
}
