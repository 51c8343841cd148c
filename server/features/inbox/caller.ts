// Calls the user about the items that nobody has looked at.
import { and, asc, eq, inArray, isNotNull } from 'drizzle-orm';
import { inboxItems, type InboxRow, projects } from '@/db/schema';
import type { PushMessage } from '@/lib/contracts/inbox';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import type { Platform } from '../../platform';
import { logFailure } from '../../platform/errors';
import type { Push } from '../push';

/** More at once, as after a reboot, become one notification. */
const MAX_SEPARATE = 3;
/** Items that are due within this go together. */
const TOGETHER_MS = 1000;
/** A program that keeps asking the same, with nobody looking, calls once in this time. */
const REPEAT_MS = 10 * 60_000;

export type Due = InboxRow & { project: string | null };
/** Another way to call a user. After a kill it may get the same items again. */
export type Tell = (ownerId: string, items: Due[]) => Promise<void>;

export interface Caller {
  /** Sends what is due, and gives the time until the next is. */
  callDue(): Promise<number | undefined>;
  /** The user has dealt with these, so the same words would now be news. */
  forget(subjects: string[]): void;
}

function messageFor(items: [Due, ...Due[]], count: number): PushMessage {
  const [{ id, title, project, body, url, approvalId }] = items;
  if (items.length === 1)
    return {
      id,
      count,
      title: project ? `${title} · ${project}` : title,
      body,
      url,
      tag: url,
      ...(approvalId && { approvalId }),
    };
  const titles = [...someOf(items.map((item) => item.title))].slice(0, LIMITS.inboxChars).join('');
  return { id, count, title: `${items.length} things need you`, body: titles, url: '/inbox', tag: '/inbox' };
}

export function createCaller({ db }: Platform, push: Push, tell: Tell): Caller {
  const underWay = new Set<string>();
  const lastCalls = new Map<string, { words: string; atMs: number; ownerIds: Set<string> }>();

  function isNews({ subject, kind, body, approvalId, ownerId }: InboxRow): boolean {
    const atMs = Date.now();
    for (const [other, call] of lastCalls) if (atMs - call.atMs > REPEAT_MS) lastCalls.delete(other);
    const words = `${kind} ${approvalId} ${body}`;
    const last = lastCalls.get(subject);
    // Several people can have an item about the same thing.
    if (last?.words !== words) lastCalls.set(subject, { words, atMs, ownerIds: new Set([ownerId]) });
    else if (last.ownerIds.has(ownerId)) return false;
    else last.ownerIds.add(ownerId);
    return true;
  }

  /** They stay due until `task` is done, so a server that is killed meanwhile does it again. */
  function settle(items: Due[], task?: (stillDue: () => Promise<boolean>) => Promise<void>): void {
    const ids = items.map(({ id }) => id);
    const these = and(inArray(inboxItems.id, ids), isNotNull(inboxItems.pushAt));
    for (const id of ids) underWay.add(id);
    Promise.resolve(task?.(async () => (await db.$count(inboxItems, these)) > 0))
      .then(() => db.update(inboxItems).set({ pushAt: null }).where(these))
      .catch(logFailure)
      .finally(() => ids.forEach((id) => underWay.delete(id)));
  }

  function call(ownerId: string, items: Due[]): void {
    const [news, repeats] = [[] as Due[], [] as Due[]];
    for (const item of items) (isNews(item) ? news : repeats).push(item);
    if (repeats.length > 0) settle(repeats);
    for (const [first, ...rest] of news.length > MAX_SEPARATE ? [news] : news.map((item) => [item])) {
      if (!first) continue;
      settle([first, ...rest], async (stillDue) => {
        await tell(ownerId, [first, ...rest]).catch((error: unknown) => {
          // Or the next try would pass for a repeat.
          for (const { subject } of [first, ...rest]) lastCalls.delete(subject);
          throw error;
        });
        const count = await db.$count(inboxItems, eq(inboxItems.ownerId, ownerId));
        await push.send(ownerId, messageFor([first, ...rest], count), stillDue);
      });
    }
  }

  return {
    forget: (subjects) => subjects.forEach((subject) => lastCalls.delete(subject)),

    async callDue() {
      // Taken before the read, in which one that is settled meanwhile would still look due.
      const busy = new Set(underWay);
      const rows = await db
        .select({ item: inboxItems, project: projects.name })
        .from(inboxItems)
        .leftJoin(projects, eq(projects.id, inboxItems.projectId))
        .where(isNotNull(inboxItems.pushAt))
        .orderBy(asc(inboxItems.pushAt));
      const waiting = rows
        .map(({ item, project }) => ({ ...item, project }))
        .filter(({ id }) => !busy.has(id));
      const msUntil = ({ pushAt }: Due): number => Number(pushAt) - Date.now();
      const due =
        waiting[0] && msUntil(waiting[0]) <= 0 ? waiting.filter((item) => msUntil(item) < TOGETHER_MS) : [];
      for (const [ownerId, items] of Map.groupBy(due, (item) => item.ownerId)) call(ownerId, items);
      const next = waiting[due.length];
      return next && Math.max(0, msUntil(next));
    },
  };
}
