// Sends a messenger's rows: one at a time, and in order within each chat.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, asc, eq, inArray, isNotNull, isNull, ne, or, sql } from 'drizzle-orm';
import {
  type ChannelAccountRow,
  channelAccounts as accounts,
  channelOutgoing as outgoing,
  channels,
  channelThreads as threads,
  messages,
  type OutgoingRow,
} from '@/db/schema';
import type { ChannelName, Span } from '@/lib/channels';
import type { ApprovalRequest } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import { report } from '../health';
import { Failure, type Letter, type Messenger, type Pace } from '../messenger';
import type { Parts } from '../parts';
import { TRAITS } from '../services';
import { WINDOW_CLOSED } from '../services/whatsapp-errors';
import { bold, clip, paragraphs, visible } from '../text/spans';
import { startWorker, type Worker } from '../worker';
import { Pacer } from './pace';
import { afterFailure, pauseChannel } from './setbacks';

/** Between any two, which keeps the whole bot under Telegram's 30 a second. */
const GAP_MS = 35;
/** For two clocks that differ. */
const CLOCKS_MS = 60_000;
const MAYBE_REPEAT = 'This may be a repeat: the first try got no answer.';

export function outcomeOf(approval: ApprovalRequest | undefined): Span[] {
  const { decision, decidedBy, answer, kind } = approval ?? {};
  if (!decision) return [bold('This is no longer pending.')];
  const by = clip(visible(decidedBy ?? 'someone'), 40);
  if (decision === 'deny') return [bold(`Denied by ${by}.`)];
  return [
    bold(
      kind === 'question' && answer ? `${by} answered: ${clip(visible(answer), 60)}` : `Allowed by ${by}.`,
    ),
  ];
}

const letterOf = ({ id, chatId, isLoud, spans, choices }: OutgoingRow, threadId?: string): Letter => ({
  ...{ id, chatId, threadId, isLoud, spans },
  buttons: choices.map(({ label }, index) => ({ label, value: `${id}:${index}` })),
});

export function startCourier(
  parts: Parts,
  name: ChannelName,
  messenger: Messenger,
  signal: AbortSignal,
): Worker {
  const { db } = parts;
  const traits = TRAITS[name];
  const pacer = new Pacer();
  const ofChannel = eq(outgoing.channel, name);
  const isUnsent = and(ofChannel, inArray(outgoing.status, ['queued', 'sending']));
  const isSettled = sql`not exists (select from messages m where m.id = ${outgoing.approvalId} and m.status = 'running')`;
  const change = (id: string, values: Partial<OutgoingRow>): Promise<unknown> =>
    db.update(outgoing).set(values).where(eq(outgoing.id, id));

  function dropStale(): Promise<unknown> {
    const isStale = or(
      sql`${outgoing.inboxItemId} is not null and not exists (select from inbox_items i where i.id = ${outgoing.inboxItemId})`,
      and(isNotNull(outgoing.approvalId), isSettled),
      sql`${outgoing.createdAt} < now() - make_interval(days => ${LIMITS.channelHoldDays})`,
      sql`${outgoing.accountId} in (select a.id from channel_accounts a join users u on u.id = a.user_id where u.disabled)`,
    );
    return db.update(outgoing).set({ status: 'dropped' }).where(and(isUnsent, isStale));
  }

  async function keepThread({ chatId, subject }: OutgoingRow, threadId: string | undefined): Promise<void> {
    if (subject && threadId)
      await db.insert(threads).values({ channel: name, chatId, subject, threadId }).onConflictDoNothing();
  }

  async function threadFor(row: OutgoingRow): Promise<string | undefined> {
    const { chatId, chatKind, subject, title } = row;
    if (!subject) return row.threadId ?? undefined;
    const [known] = await db
      .select()
      .from(threads)
      .where(and(eq(threads.channel, name), eq(threads.chatId, chatId), eq(threads.subject, subject)));
    if (known || chatKind !== 'forum') return known?.threadId;
    const opened = await messenger.openThread?.(chatId, title ?? subject);
    await keepThread(row, opened);
    return opened;
  }

  async function send(row: OutgoingRow, account: ChannelAccountRow | null): Promise<void> {
    if (traits.windowMs && account && Date.now() - Number(account.heardAt) > traits.windowMs - CLOCKS_MS)
      throw new Failure('windowClosed', WINDOW_CLOSED);
    const letter = letterOf(row, await threadFor(row));
    const isInDoubt = row.status === 'sending';
    let messageId = isInDoubt ? await messenger.find?.(letter, Number(row.createdAt) - CLOCKS_MS) : undefined;
    if (isInDoubt && !messenger.find) letter.spans = paragraphs(letter.spans, MAYBE_REPEAT);
    if (messageId === undefined) {
      await change(row.id, { status: 'sending' });
      messageId = await messenger.send(letter);
    }
    const status = row.choices.length > 0 && messenger.amend ? 'open' : 'sent';
    if (messenger.threadsOnMessages && !letter.threadId) await keepThread(row, messageId);
    await change(row.id, { status, messageId, sentAt: new Date() });
  }

  /** True if it has arrived. */
  async function attempt(row: OutgoingRow, account: ChannelAccountRow | null): Promise<boolean> {
    try {
      await send(row, account);
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (signal.aborted) return false;
      const isHeld = await afterFailure(parts, row, error);
      if (isHeld && error.kind === 'windowClosed')
        await messenger.knock?.(row.chatId).catch(({ message }: Failure) => {
          return report(parts, name, 'sendProblem', `The template was not sent. ${message}`);
        });
      return false;
    }
  }

  /** The buttons refuse a second press anyway, so only a rate limit makes it try again. */
  async function close(row: OutgoingRow, approval: ApprovalRequest | undefined): Promise<void> {
    const letter = { ...letterOf(row), spans: paragraphs(row.spans, outcomeOf(approval)), buttons: [] };
    const failure = await messenger.amend?.(letter, row.messageId ?? '').catch((error: Failure) => error);
    if (failure?.kind === 'slowDown') await pauseChannel(parts, name, failure.pauseMs);
    else await change(row.id, { status: 'sent' });
  }

  return startWorker(signal, async () => {
    const [channel] = await db.select().from(channels).where(eq(channels.name, name));
    const pausedMs = Number(channel?.pausedUntil ?? 0) - Date.now();
    if (pausedMs > 0) return pausedMs;
    await dropStale();
    const isFree = or(isNull(accounts.problem), ne(accounts.chatId, outgoing.chatId));
    const firsts = await db
      .selectDistinctOn([outgoing.chatId], { row: outgoing, account: accounts, details: messages.details })
      .from(outgoing)
      .leftJoin(accounts, eq(accounts.id, outgoing.accountId))
      .leftJoin(messages, eq(messages.id, outgoing.approvalId))
      .where(and(isFree, or(isUnsent, and(ofChannel, eq(outgoing.status, 'open'), isSettled))))
      .orderBy(outgoing.chatId, asc(outgoing.position));

    const paceOf = ({ chatKind }: OutgoingRow): Pace =>
      chatKind === 'direct' ? traits.direct : traits.group;
    const waitOf = (row: OutgoingRow): number =>
      Math.max(row.dueAtMs - Date.now(), pacer.waitMs(row.chatId, paceOf(row), Date.now()));
    const [next] = firsts.sort((a, b) => waitOf(a.row) - waitOf(b.row) || a.row.position - b.row.position);
    if (!next) return undefined;
    const { row, account, details } = next;
    if (waitOf(row) > 0) return waitOf(row);

    if (row.status === 'open') await close(row, details?.approval);
    else if ((await attempt(row, account)) && channel?.sendProblem)
      await report(parts, name, 'sendProblem', null);
    pacer.spend(row.chatId, paceOf(row), Date.now());
    await sleep(GAP_MS);
    return 0;
  });
}
