// Stops two sessions that keep writing to each other. The events are the count.
import { and, eq, gt, inArray, max, or } from 'drizzle-orm';
import { events, type SessionRow, sessions } from '@/db/schema';
import { DroverError } from '@/lib/errors';
import type { EventType } from '@/lib/event-types';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import type { Actor } from '../../platform/access';
import { about } from './store';

const DAY_MS = 24 * 3600_000;
const EXCHANGES: EventType[] = ['message.sent', 'session.prompted', 'input.queued'];
const STEPPING_IN: EventType[] = [...EXCHANGES, 'session.input', 'message.released'];

/** Prompts count only from one agent to another: a script that feeds an agent is no loop. */
export async function requireNoLoop(
  { db, events: log }: Platform,
  actor: Actor,
  to: SessionRow,
  what: 'message' | 'prompt',
): Promise<void> {
  if (actor.kind !== 'session' || (what === 'prompt' && !to.agent)) return;
  const [from] = await db
    .select()
    .from(sessions)
    .where(eq(sessions.id, actor.id ?? ''));
  if (!from || (what === 'prompt' && !from.agent)) return;

  const ofEither = and(
    inArray(events.sessionId, [from.id, to.id]),
    gt(events.createdAt, new Date(Date.now() - DAY_MS)),
  );
  const [person] = await db
    .select({ id: max(events.id) })
    .from(events)
    .where(and(ofEither, eq(events.actorKind, 'user'), inArray(events.type, STEPPING_IN)));
  const since = and(ofEither, gt(events.id, person?.id ?? 0));
  const between = or(
    and(eq(events.actorId, from.id), eq(events.sessionId, to.id)),
    and(eq(events.actorId, to.id), eq(events.sessionId, from.id)),
  );
  if ((await db.$count(events, and(since, between, inArray(events.type, EXCHANGES)))) < LIMITS.exchanges)
    return;

  if ((await db.$count(events, and(since, eq(events.type, 'message.looped')))) === 0)
    await log.commit((_, record) =>
      record({ type: 'message.looped', actor, ...about(from, { to: to.name, toId: to.id }) }),
    );
  throw new DroverError(
    'rate_limited',
    `${from.name} and ${to.name} have written to each other ${LIMITS.exchanges} times in a day with no person stepping in, which looks like a loop.`,
    'Stop, and tell the user where things stand. They have been told, and can let you go on.',
  );
}
