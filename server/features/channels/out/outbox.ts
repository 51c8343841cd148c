// Puts what is to be said into rows, one for each message that the service will get.
import { and, desc, eq, inArray, lt, sql } from 'drizzle-orm';
import type { Queryable } from '@/db/connection';
import { channelOutgoing as outgoing } from '@/db/schema';
import type { Arrival, ChannelName, Choice, Span } from '@/lib/channels';
import { LIMITS } from '@/lib/limits';
import { idFor } from '../parts';
import { TRAITS } from '../services';
import { bold, clip, paragraphs, plain, textOf, visible } from '../text/spans';
import { slice, split } from '../text/split';

/** Kept free in each message, for the outcome of its question and the word that it may be a repeat. */
const SPARE_CHARS = 200;

/** A session or a task. */
export interface About {
  subject: string;
  title: string;
}

export interface Note {
  /** An account gets each cause once. */
  cause: string;
  spans: Span[];
  about?: About;
  approvalId?: string;
  choices?: Choice[];
  inboxItemId?: string;
}

export interface Place extends Pick<Arrival, 'chatId' | 'chatKind' | 'threadId'> {
  channel: ChannelName;
  accountId: string | null;
  isLoud: boolean;
}

/** Where the buttons cannot carry the choices, the person answers with a number. */
function buttonsFor(channel: ChannelName, choices: Choice[]): Choice[] {
  const { buttons, labelChars } = TRAITS[channel];
  const labelled = choices.map((choice) => ({ ...choice, label: clip(visible(choice.label), labelChars) }));
  const labels = new Set(labelled.map(({ label }) => label.trim()).filter(Boolean));
  const fit = labels.size === choices.length && choices.length <= buttons;
  return fit ? labelled : labelled.filter(({ answer }) => answer === undefined);
}

function partsOf(channel: ChannelName, { spans, about }: Note, hasButtons: boolean): Span[][] {
  const { chars, charsWithButtons } = TRAITS[channel];
  const isLong = textOf(spans).length > LIMITS.channelTextChars;
  const kept = isLong
    ? [...slice(spans, 0, LIMITS.channelTextChars), plain('…\n\nThe rest is in Drover.')]
    : spans;
  const parts = split(
    kept.map((span) => ({ ...span, text: visible(span.text) })),
    chars - SPARE_CHARS,
  );
  if (hasButtons && split(parts.at(-1) ?? [], charsWithButtons - SPARE_CHARS).length > 1)
    parts.push(paragraphs([bold(visible(about?.title ?? ''))], 'Your answer to the above:'));
  return parts;
}

export async function enqueue(db: Queryable, place: Place, note: Note): Promise<void> {
  const { channel, accountId, chatId } = place;
  const { about, approvalId, inboxItemId } = note;
  const choices = buttonsFor(channel, note.choices ?? []);
  const idOf = (part: number): string => idFor(channel, accountId ?? chatId, note.cause, `${part}`);
  const rows = partsOf(channel, note, choices.length > 0).map((spans, index, all) => ({
    ...{ ...place, ...about, id: idOf(index), spans, approvalId, inboxItemId },
    choices: index === all.length - 1 ? choices : [],
    isLoud: place.isLoud && (index === 0 || (index === all.length - 1 && choices.length > 0)),
  }));
  if (rows.length === 0) return;
  if ((await db.$count(outgoing, eq(outgoing.id, idOf(0)))) === 0)
    await db.insert(outgoing).values(rows).onConflictDoNothing();
  // What the person has asked for comes even if they see it in the inbox first.
  else if (!inboxItemId)
    await db
      .update(outgoing)
      .set({ inboxItemId: null })
      .where(
        inArray(
          outgoing.id,
          rows.map(({ id }) => id),
        ),
      );
  if (accountId) await trimBacklog(db, accountId);
}

async function trimBacklog(db: Queryable, accountId: string): Promise<void> {
  const waits = and(eq(outgoing.accountId, accountId), eq(outgoing.status, 'queued'));
  const oldestKept = db
    .select({ position: outgoing.position })
    .from(outgoing)
    .where(waits)
    .orderBy(desc(outgoing.position))
    .offset(LIMITS.channelBacklog - 1)
    .limit(1);
  await db
    .update(outgoing)
    .set({ status: 'dropped' })
    .where(and(waits, lt(outgoing.position, sql`(${oldestKept})`)));
}
