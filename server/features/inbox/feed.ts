// Fills the inbox from the stored events: in order, and each exactly once, whenever the server stops.
import { and, asc, eq, gt, inArray, sql } from 'drizzle-orm';
import { onlyRow, type Transaction } from '@/db/connection';
import { eventCursors, events, inboxItems, projects, users, workspaces } from '@/db/schema';
import type { EventType } from '@/lib/event-types';
import { LIMITS } from '@/lib/limits';
import { NOT_IMPORTED } from '../../platform/events';
import { seesProject } from '../../platform/visibility';
import { preferencesOf } from '../users';
import type { Draft } from './rule';
import { RULES } from './rules';

const READER = 'inbox';
const BATCH = 200;
/** Time for a page that shows the session to say so, and for a state that only flickered to pass. */
const PUSH_DELAY_MS = 3000;

/** As one line, which also keeps a push under the 4 KB that services take. */
function brief(text: string, chars: number): string {
  const all = [
    ...text
      .slice(0, 4 * chars)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .toWellFormed(),
  ];
  return all.length > chars ? `${all.slice(0, chars - 1).join('')}…` : all.join('');
}

/** Whoever has started a thing hears of it. If they are gone from the project, its owner does. */
async function addressed(tx: Transaction, draft: Draft): Promise<Draft | undefined> {
  const { ownerId, projectId } = draft;
  if (!projectId) return (await tx.$count(users, eq(users.id, ownerId))) > 0 ? draft : undefined;
  const isThere = sql`${seesProject(ownerId, projectId)} and not (select disabled from users where id = ${ownerId})`;
  const [project] = await tx
    .select({ ownerId: sql<string>`case when ${isThere} then ${ownerId} else ${projects.ownerId} end` })
    .from(projects)
    .where(eq(projects.id, projectId))
    .for('key share');
  return project && { ...draft, ...project };
}

async function raise(tx: Transaction, draft: Draft, createdAt: Date, dueAt: Date): Promise<void> {
  const { ownerId, projectId, workspaceId, subject, kind } = draft;
  const words = { title: brief(draft.title, LIMITS.nameChars), body: brief(draft.body, LIMITS.inboxChars) };
  const same = and(eq(inboxItems.subject, subject), eq(inboxItems.ownerId, ownerId));
  // More about the same thing is no reason to call again. Each approval is another thing.
  const sameApproval = sql`${inboxItems.approvalId} is not distinct from ${draft.approvalId ?? null}`;
  const [kept] = await tx
    .update(inboxItems)
    .set(words)
    .where(and(same, eq(inboxItems.kind, kind), sameApproval))
    .returning();
  if (kept) return;

  await tx.delete(inboxItems).where(same);
  const { notify, notifyByProject } = await preferencesOf(tx, ownerId);
  const delivery = notifyByProject[projectId ?? '']?.[kind] ?? notify[kind] ?? 'push';
  const [workspace] = await tx
    .select()
    .from(workspaces)
    .where(eq(workspaces.id, workspaceId ?? ''))
    .for('key share');
  if (delivery === 'off' || (workspaceId && !workspace)) return;
  const pushAt = delivery === 'push' ? dueAt : null;
  await tx.insert(inboxItems).values({ ...draft, ...words, createdAt, pushAt });
}

/** Gives the users whose inbox has changed, and whether more events are waiting. */
export async function readEvents(tx: Transaction): Promise<{ changed: Set<string>; more: boolean }> {
  // The update changes nothing, but locks the row.
  const { eventId } = onlyRow(
    await tx
      .insert(eventCursors)
      .values({ reader: READER, eventId: 0 })
      .onConflictDoUpdate({ target: eventCursors.reader, set: { reader: READER } })
      .returning(),
  );
  const batch = await tx
    .select()
    .from(events)
    .where(and(gt(events.id, eventId), inArray(events.type, Object.keys(RULES)), NOT_IMPORTED))
    .orderBy(asc(events.id))
    .limit(BATCH);

  const changed = new Set<string>();
  const dueAt = new Date(Date.now() + PUSH_DELAY_MS);
  for (const event of batch) {
    const change = await RULES[event.type as EventType]?.(event, tx);
    if (change && 'raise' in change) {
      for (const given of [change.raise].flat()) {
        const draft = await addressed(tx, given);
        if (!draft) continue;
        await raise(tx, draft, event.createdAt, dueAt);
        changed.add(draft.ownerId);
      }
    } else if (change) {
      for (const { ownerId } of await tx.delete(inboxItems).where(change.clear).returning())
        changed.add(ownerId);
    }
  }
  const last = batch.at(-1);
  if (last) await tx.update(eventCursors).set({ eventId: last.id }).where(eq(eventCursors.reader, READER));
  return { changed, more: batch.length === BATCH };
}
