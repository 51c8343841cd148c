// Turns the items of the inbox into messages, for each account that their owner has paired.
import { desc, eq } from 'drizzle-orm';
import { channelAccounts, tasks, turns } from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import type { Actor } from '../../../platform/access';
import type { Due, Tell } from '../../inbox';
import { actorFor, type Parts } from '../parts';
import { bold, fromMarkdown, paragraphs, plain } from '../text/spans';
import { enqueue, type Note } from './outbox';
import { aboutSession, answerOf, approvalsIn, heading, linkTo, restOf, type Seen, seenBy } from './reports';

/** More than this that need no answer, as after a reboot, become one list. */
const MAX_SEPARATE = 3;

const squeezed = (text: string): string => text.replace(/[\s\p{Cc}…]+/gu, '');

/** More than the item's one line, and with the cause that an answer to a reply has, so that only one is sent. */
async function inFull(
  parts: Parts,
  actor: Actor,
  channel: ChannelName,
  item: Due,
  session: Seen,
): Promise<Note[]> {
  const { kind, subject, body } = item;
  if (subject !== `session ${session.id}`) return [];
  if (session.kind === 'terminal') {
    const rests =
      kind === 'waiting' || (kind === 'finished' && session.agent && session.status === 'running');
    return rests ? [await restOf(parts, actor, channel, session)] : [];
  }
  if (kind === 'waiting') return approvalsIn(parts, session);
  const [turn] = await parts.db
    .select()
    .from(turns)
    .where(eq(turns.sessionId, session.id))
    .orderBy(desc(turns.position))
    .limit(1);
  const isIt =
    kind === 'finished'
      ? turn?.status === 'done'
      : turn?.error && squeezed(turn.error).startsWith(squeezed(body));
  return turn && isIt ? [await answerOf(parts, session, turn)] : [];
}

async function notesFor(parts: Parts, actor: Actor, channel: ChannelName, item: Due): Promise<Note[]> {
  const { id, subject, sessionId, title, project, body, url } = item;
  const session = sessionId ? await seenBy(parts, actor, sessionId) : undefined;
  if (sessionId && !session) return [];
  const full = session ? await inFull(parts, actor, channel, item, session) : [];
  if (full.length > 0) return full;
  const taskId = /^task (.*)/.exec(subject)?.[1];
  const [task] = taskId
    ? await parts.db.select({ reply: tasks.reply }).from(tasks).where(eq(tasks.id, taskId))
    : [];
  const lastWords = item.kind === 'waiting' && task?.reply && task.reply !== body && fromMarkdown(task.reply);
  const spans = paragraphs(heading(title, project), body, lastWords, linkTo(parts, url));
  return [
    { cause: `item ${id}`, spans, about: session ? aboutSession(session) : task && { subject, title } },
  ];
}

function listOf(parts: Parts, items: Due[]): Note {
  const lines = items.flatMap(({ title, project, body }) => [
    ...heading(title, project),
    plain(`: ${body}\n`),
  ]);
  const spans = paragraphs([bold(`${items.length} things have happened`)], lines, linkTo(parts, '/inbox'));
  return { cause: `item ${items[0]?.id}`, spans };
}

export const createTell =
  (parts: Parts): Tell =>
  async (ownerId, due) => {
    const { db } = parts;
    for (const account of await db
      .select()
      .from(channelAccounts)
      .where(eq(channelAccounts.userId, ownerId))) {
      const { id: accountId, channel, chatId, chatKind } = account;
      const actor = await actorFor(db, ownerId, channel);
      if (!actor) return;
      const place = { channel, accountId, chatId, chatKind, isLoud: true };
      // If this messenger can say it, it is no longer true.
      const items = due.filter(({ subject }) => !subject.startsWith(`messenger ${channel} `));
      const news = items.filter(({ kind }) => kind !== 'waiting');
      const listed = news.length > MAX_SEPARATE ? news : [];
      if (listed.length > 0) await enqueue(db, place, listOf(parts, listed));
      for (const item of items.filter((one) => !listed.includes(one)))
        for (const note of await notesFor(parts, actor, channel, item))
          await enqueue(db, place, { ...note, ...(!note.approvalId && { inboxItemId: item.id }) });
      parts.ring(channel);
    }
  };
