// The offer to import from other agents' settings, and the import.
import { and, eq } from 'drizzle-orm';
import { kitOffers, projects } from '@/db/schema';
import { type Actor, userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { visibleProjects } from '../../platform/visibility';
import { adopt, plan } from './adopt';
import { findInOtherAgents } from './other-agents';
import type { Parts } from './parts';

export function importHandlers(
  parts: Parts,
): Handlers<'kit.listImportable' | 'kit.import' | 'kit.dismissOffer'> {
  const { db, cluster } = parts;
  const find = async (actor: Actor): ReturnType<typeof findInOtherAgents> =>
    // Without an account of their own, the settings that would be found are the operator's.
    actor.sandbox !== 'off' && !actor.account
      ? { found: [], problems: [] }
      : findInOtherAgents(
          parts,
          await db
            .select()
            .from(projects)
            .where(and(visibleProjects(actor), eq(projects.nodeId, cluster.id)))
            .orderBy(projects.position),
        );
  const endOffer = (actor: Actor): Promise<unknown> =>
    db
      .insert(kitOffers)
      .values({ ownerId: userIdOf(actor) })
      .onConflictDoNothing();

  return {
    async 'kit.listImportable'({ asOffer }, { actor }) {
      const ownerId = userIdOf(actor);
      if (asOffer && (await db.$count(kitOffers, eq(kitOffers.ownerId, ownerId))) > 0)
        return { items: [], problems: [] };
      const { found, problems } = await find(actor);
      return { items: await plan(parts, ownerId, found, { oursWin: true }), problems };
    },

    async 'kit.import'({ only }, context) {
      const { found } = await find(context.actor);
      const result = await adopt(parts, context, found, { only, oursWin: true }, (changed) => [
        { data: { items: changed.map(({ name }) => name) } },
      ]);
      await endOffer(context.actor);
      return result;
    },

    async 'kit.dismissOffer'(_, { actor }) {
      await endOffer(actor);
      return { ok: true };
    },
  };
}
