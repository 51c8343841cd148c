// Reads standing agents from the database, and shapes them for the API, for events and for their sessions.
import { and, desc, eq, getTableColumns, gte, isNull, ne, or, type SQL, sql } from 'drizzle-orm';
import type { Database, Queryable } from '@/db/connection';
import {
  projects,
  schedules,
  type SessionRow,
  sessions,
  standingAgents,
  type StandingRow,
} from '@/db/schema';
import type { StandingAgent } from '@/lib/contracts/standing';
import { DroverError } from '@/lib/errors';
import { isLooser } from '@/lib/sandbox';
import { POLICY_OF } from '@/lib/standing';
import { type Actor, notFound, userIdOf } from '../../platform/access';
import type { NewEvent } from '../../platform/events';
import { visibleProjects } from '../../platform/visibility';
import { selectSessions } from '../sessions';

export function selectStanding(
  db: Queryable,
  actor: Actor,
  where: SQL | undefined,
  limit: number,
): Promise<StandingRow[]> {
  const isDraft = eq(standingAgents.status, 'draft');
  const ownDraft = actor.projectId ? undefined : and(isDraft, eq(standingAgents.ownerId, userIdOf(actor)));
  return db
    .select(getTableColumns(standingAgents))
    .from(standingAgents)
    .leftJoin(projects, eq(projects.id, standingAgents.projectId))
    .where(and(or(ownDraft, and(sql`not ${isDraft}`, visibleProjects(actor))), where))
    .orderBy(desc(standingAgents.position))
    .limit(limit);
}

export async function findStanding(db: Queryable, actor: Actor, id: string): Promise<StandingRow> {
  const [row] = await selectStanding(db, actor, eq(standingAgents.id, id), 1);
  if (!row) throw notFound('standing agent', id);
  return row;
}

export type Finished = StandingRow & { projectId: string };

/** One that has its files. */
export async function findFinished(db: Queryable, actor: Actor, id: string): Promise<Finished> {
  const row = await findStanding(db, actor, id);
  if (row.status !== 'draft' && row.projectId) return { ...row, projectId: row.projectId };
  throw new DroverError('conflict', `The set-up of ${row.name} is not finished.`, 'Finish it first.');
}

export const archived = ({ name }: StandingRow): DroverError =>
  new DroverError('conflict', `${name} is archived.`, 'Bring it back first, under Standing agents.');

export async function findReady(db: Queryable, actor: Actor, id: string): Promise<Finished> {
  const row = await findFinished(db, actor, id);
  if (row.status === 'ready') return row;
  throw archived(row);
}

export async function standingById(db: Queryable, id: string): Promise<StandingRow | undefined> {
  return (await db.select().from(standingAgents).where(eq(standingAgents.id, id)))[0];
}

/** The standing agent that does a schedule's tasks. */
export async function standingOfSchedule(
  db: Queryable,
  scheduleId: string | null,
): Promise<StandingRow | undefined> {
  if (!scheduleId) return undefined;
  const [row] = await db
    .select(getTableColumns(standingAgents))
    .from(schedules)
    .innerJoin(standingAgents, eq(standingAgents.id, schedules.standingId))
    .where(eq(schedules.id, scheduleId));
  return row;
}

/** What makes a chat this agent's. Its initiative was granted with its sandbox, so a chat with less asks first. */
export function chatSettingsOf(
  row: StandingRow,
  sandbox = row.sandbox,
): Pick<SessionRow, 'standingId' | 'approvalPolicy' | 'skipPermissions' | 'droverTools'> {
  const initiative = isLooser(sandbox, row.sandbox) ? 'asks' : row.initiative;
  return {
    standingId: row.id,
    approvalPolicy: POLICY_OF[initiative],
    skipPermissions: initiative === 'acts',
    droverTools: true,
  };
}

/** Each person has their own, so that two never write into one conversation unawares. */
export async function currentChat(
  db: Database,
  actor: Actor,
  row: StandingRow,
): Promise<SessionRow | undefined> {
  const where = and(
    eq(sessions.standingId, row.id),
    eq(sessions.createdBy, userIdOf(actor)),
    gte(sessions.createdAt, row.chatsSince),
    isNull(sessions.taskId),
    isNull(sessions.archivedAt),
  );
  return (await selectSessions(db, { ...actor, needs: 'write' }, where, 1))[0];
}

/** A messenger finds one by its name. */
export async function requireFreeName(
  db: Queryable,
  { id, ownerId, name }: Pick<StandingRow, 'id' | 'ownerId' | 'name'>,
): Promise<void> {
  const [twin] = await db
    .select({ name: standingAgents.name })
    .from(standingAgents)
    .innerJoin(projects, and(eq(projects.id, standingAgents.projectId), isNull(projects.removedAt)))
    .where(
      and(
        eq(standingAgents.ownerId, ownerId),
        eq(standingAgents.status, 'ready'),
        ne(standingAgents.id, id),
        sql`lower(${standingAgents.name}) = lower(${name})`,
      ),
    );
  if (twin)
    throw new DroverError(
      'conflict',
      `You have a standing agent called ${twin.name}.`,
      'Choose another name.',
    );
}

export async function present(db: Database, actor: Actor, row: StandingRow): Promise<StandingAgent> {
  const { remote: url, syncedAt, unpushed: pending, syncProblem: problem } = row;
  return {
    ...row,
    remote: url ? { url, pending, problem, syncedAt: syncedAt?.toISOString() ?? null } : null,
    sessionId: (await currentChat(db, actor, row))?.id ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}

export function about(row: StandingRow, data?: Record<string, unknown>): Omit<NewEvent, 'type' | 'actor'> {
  return {
    ownerId: row.ownerId,
    // A draft is its owner's alone, also in a shared project.
    projectId: (row.status !== 'draft' && row.projectId) || undefined,
    data: { standingId: row.id, name: row.name, ...data },
  };
}
