// The sessions that a tag means.
import { and, arrayContains, eq, isNull, ne } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Actor } from '../../platform/access';
import { selectSessions } from '../sessions';

/** Oldest first. A tag that no session has is an error, since it is likely a slip. */
export async function findTagged(
  db: Database,
  actor: Actor,
  { tag, projectId }: { tag: string; projectId?: string },
  onlyRunning: boolean,
): Promise<SessionRow[]> {
  const others = and(
    isNull(sessions.archivedAt),
    ne(sessions.id, actor.id ?? ''),
    projectId ? eq(sessions.projectId, projectId) : undefined,
  );
  const tagged = and(others, arrayContains(sessions.tags, [tag]));
  const running = and(tagged, eq(sessions.status, 'running'));
  const rows = await selectSessions(db, actor, onlyRunning ? running : tagged, LIMITS.taggedSessions + 1);
  if (rows.length > LIMITS.taggedSessions)
    throw new DroverError(
      'limit_reached',
      `More than ${LIMITS.taggedSessions} sessions have the tag ${tag}.`,
      'Archive those that have ended, or use a new tag.',
    );
  if (rows.length > 0 || (await selectSessions(db, actor, tagged, 1)).length > 0) return rows.reverse();
  const inUse = new Set(
    (await selectSessions(db, actor, others, LIMITS.pageItems)).flatMap(({ tags }) => tags),
  );
  throw new DroverError(
    'not_found',
    `No ${actor.kind === 'session' ? 'other ' : ''}session has the tag ${tag}.`,
    inUse.size > 0
      ? `There are ${someOf([...inUse].sort(), 20)}.`
      : 'Give sessions a tag when you start them.',
  );
}
