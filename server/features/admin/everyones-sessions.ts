// Sessions whoever owns them. Only the columns here leave this file, since projects are private to admins too.
import { and, desc, eq, ne, type SQL, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/pg-core';
import { projects, sessions, users } from '@/db/schema';
import type { AnySession } from '@/lib/contracts/admin';
import type { Platform } from '../../platform';
import { notFound } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { before, toPage } from '../../platform/paging';
import { about, type Sessions } from '../sessions';

export function sessionHandlers(
  { db, cluster }: Platform,
  { end, vitalsOf }: Sessions,
): Handlers<`admin.${'sessions' | 'kill'}`> {
  async function select(
    where: SQL | undefined,
    limit: number,
  ): Promise<(AnySession & { position: number })[]> {
    const starters = alias(users, 'starters');
    const { id, nodeId, position, name, kind, agent, status, activity, exitCode, createdAt } = sessions;
    const rows = await db
      .select({
        ...{ id, nodeId, position, name, kind, agent, status, activity, exitCode, createdAt },
        project: projects.name,
        owner: users.username,
        startedBy: sql<string>`coalesce(${starters.username}, ${users.username})`,
      })
      .from(sessions)
      .innerJoin(projects, eq(projects.id, sessions.projectId))
      .innerJoin(users, eq(users.id, sessions.ownerId))
      .leftJoin(starters, eq(starters.id, sessions.createdBy))
      .where(where)
      .orderBy(desc(position))
      .limit(limit);
    const measured = await vitalsOf(rows.filter((row) => row.status === 'running'));
    return rows.map((row) => ({
      ...row,
      unreachable: cluster.isOffline(row.nodeId),
      createdAt: row.createdAt.toISOString(),
      cpuPercent: measured.get(row.id)?.cpuPercent ?? null,
      memoryBytes: measured.get(row.id)?.memoryBytes ?? null,
    }));
  }

  return {
    async 'admin.sessions'({ ended, limit, cursor }) {
      const where = and((ended ? ne : eq)(sessions.status, 'running'), before(sessions.position, cursor));
      return toPage(
        await select(where, limit + 1),
        limit,
        (row) => row.position,
        (row) => row,
      );
    },

    async 'admin.kill'({ id }, context) {
      const [row] = await db.select().from(sessions).where(eq(sessions.id, id));
      if (row?.status === 'running') await context.record(about(row));
      else context.nothingChanged();
      if (row) await end(id);
      const [after] = await select(eq(sessions.id, id), 1);
      if (!after) throw notFound('session', id);
      return after;
    },
  };
}
