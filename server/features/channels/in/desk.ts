// Deals with the stored messages: each sender's in order, and senders side by side.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, asc, eq, isNotNull } from 'drizzle-orm';
import type { Transaction } from '@/db/connection';
import {
  type ChannelAccountRow,
  channelAccounts as accounts,
  channelIncoming as incoming,
  channelWaits as waits,
  type IncomingRow,
} from '@/db/schema';
import { type Arrival, type ChannelName, COMMAND_MARKS } from '@/lib/channels';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Actor, ANONYMOUS } from '../../../platform/access';
import { explain, isPassing } from '../../../platform/errors';
import { Failure, type Messenger, pauseAfter } from '../messenger';
import { enqueue } from '../out/outbox';
import { hurry } from '../out/setbacks';
import { actorFor, type Parts } from '../parts';
import { bold, clip, paragraphs, plain } from '../text/spans';
import { startWorker, type Worker } from '../worker';
import { commandOf, pairingCodeOf } from './command-line';
import { COMMANDS, helpFor, whereNoticesGo } from './commands';
import { Exchange, misuse, type Response } from './exchange';
import { accountOf } from './intake';
import { isCode, redeem, unpaired } from './pairing';
import { press, write } from './replies';
import { findTarget } from './targets';

/** At trouble that may pass, before the person is told of it. */
const TRIES = 4;
const HOW_TO_PAIR = "Get a code in Drover's Settings → Messengers.";

/** Undefined for what people in a group say to each other. */
async function respond(exchange: Exchange): Promise<Response | undefined> {
  const { pressed, text, chatKind } = exchange.arrival;
  const { mark, row } = exchange;
  if (pressed !== undefined) return press(exchange, pressed);
  const command = commandOf(row.channel, text);
  const name = command?.name === 'start' ? 'help' : (command?.name ?? '');
  if (command && Object.hasOwn(COMMANDS, name))
    return COMMANDS[name as keyof typeof COMMANDS](exchange, command.rest);
  const target = await findTarget(exchange);
  if (!target && chatKind !== 'direct') return undefined;
  if (command) throw misuse(`There is no command ${mark}${clip(name, 40)}.`, `${mark}help lists them.`);
  if (target) return write(exchange, target, text.trim());
  throw misuse(
    'Drover cannot tell which session this is for.',
    `Reply to one of its messages, or see ${mark}help.`,
  );
}

function wordsFor(error: unknown): string {
  if (error instanceof Failure) return `Nothing was sent. ${error.message}`;
  const { message, hint } = explain(error);
  return hint ? `${message} ${hint}` : message;
}

async function respondOrExplain(exchange: Exchange, signal: AbortSignal): Promise<Response | undefined> {
  for (let tries = 1; ; tries++) {
    try {
      return await respond(exchange);
    } catch (error) {
      signal.throwIfAborted();
      const isFailure = error instanceof Failure;
      const mayPass = isFailure ? /passing|unanswered|slowDown/.test(error.kind) : isPassing(error);
      if (!mayPass || tries === TRIES) return { about: exchange.about, spans: [plain(wordsFor(error))] };
      await sleep(Math.max(pauseAfter(tries), isFailure ? error.pauseMs : 0), undefined, { signal });
    }
  }
}

export function startDesk(
  parts: Parts,
  channel: ChannelName,
  messenger: Messenger,
  signal: AbortSignal,
): Worker {
  const { db, events } = parts;
  const isOpen = and(eq(incoming.channel, channel), isNotNull(incoming.arrival));
  const senders = new Map<string, Worker>();

  /** The response and the end of the work are stored as one. */
  async function finish(
    tx: Transaction,
    row: IncomingRow,
    { chatId, chatKind, threadId }: Arrival,
    accountId: string | null,
    { spans = [], about, awaits, cause = row.id }: Response & { cause?: string },
  ): Promise<void> {
    await tx
      .update(incoming)
      .set({ arrival: null, memo: {}, subject: about?.subject })
      .where(eq(incoming.id, row.id));
    await enqueue(
      tx,
      { channel, accountId, chatId, chatKind, threadId, isLoud: !threadId },
      { cause, spans, about },
    );
    await hurry(tx, channel, chatId);
    if (!awaits || !accountId) return;
    const place = { accountId, chatId, chatKind, isInThread: Boolean(threadId) };
    await tx
      .insert(waits)
      .values({ id: row.id, ...awaits, ...place, createdAt: row.createdAt })
      .onConflictDoNothing();
  }

  async function pair(row: IncomingRow, arrival: Arrival, code: string): Promise<void> {
    const known =
      (await isCode(db, channel, code)) &&
      (await messenger.nameOf?.(arrival.senderId).catch(() => undefined));
    const senderName = known ? clip(known, LIMITS.nameChars) : arrival.senderName;
    await events.commit(async (tx, record) => {
      const paired = await redeem(tx, record, channel, code, { ...arrival, senderName });
      if (paired) {
        const greeting = [
          plain('You are paired as '),
          bold(paired.actor.name),
          plain(`. ${whereNoticesGo(arrival.chatKind)}`),
        ];
        return finish(tx, row, arrival, paired.account.id, {
          spans: paragraphs(greeting, helpFor(COMMAND_MARKS[channel])),
        });
      }
      const refusal = new DroverError('forbidden', 'This code is wrong, has been used or has run out.');
      parts.witness.refused('channels.pair', { ...ANONYMOUS, address: channel }, refusal, {
        typedName: senderName,
      });
      return finish(tx, row, arrival, null, { spans: [plain(`${refusal.message} ${HOW_TO_PAIR}`)] });
    });
  }

  function unpair(
    row: IncomingRow,
    arrival: Arrival,
    account: ChannelAccountRow,
    actor: Actor,
  ): Promise<void> {
    return events.commit(async (tx, record) => {
      await tx.delete(accounts).where(eq(accounts.id, account.id));
      record({ type: 'channel.unpaired', actor, ...unpaired(account) });
      await finish(tx, row, arrival, null, { spans: [plain('You are no longer paired.')] });
    });
  }

  async function deal(row: IncomingRow, arrival: Arrival): Promise<void> {
    const { senderId, text, chatKind, pressed } = arrival;
    const account = await accountOf(db, channel, senderId);
    const actor = account && (await actorFor(db, account.userId, channel));
    const command = commandOf(channel, text)?.name;
    // From one who is paired, "pair the socks" is for an agent.
    const code = !actor || command ? pairingCodeOf(text) : undefined;
    if (code || command === 'pair') return pair(row, arrival, code ?? '');
    if (!actor) {
      const spans = chatKind === 'direct' ? [plain(`This bot is private. ${HOW_TO_PAIR}`)] : [];
      const cause = `stranger ${Math.floor(Date.now() / 3600_000)}`;
      return events.commit((tx) => finish(tx, row, arrival, null, { spans, cause }));
    }
    if (command === 'unpair') return unpair(row, arrival, account, actor);

    const response = await respondOrExplain(
      new Exchange(parts, messenger, row, arrival, account, actor),
      signal,
    );
    await events.commit(async (tx) => {
      // They may have been unpaired meanwhile.
      const [still] = await tx.select().from(accounts).where(eq(accounts.id, account.id)).for('key share');
      await finish(tx, row, arrival, account.id, (still && response) ?? {});
    });
    // It is a courtesy, and the answer follows either way.
    if (response?.awaits || pressed !== undefined) messenger.acknowledge(arrival).catch(() => undefined);
  }

  function serve(senderId: string): Worker {
    return startWorker(signal, async () => {
      const isTheirs = and(isOpen, eq(incoming.senderId, senderId));
      const [row] = await db.select().from(incoming).where(isTheirs).orderBy(asc(incoming.position)).limit(1);
      if (!row?.arrival) {
        // One that has come since the look is found by the next round.
        senders.delete(senderId);
        return desk.wake();
      }
      await deal(row, row.arrival);
      parts.ring(channel);
      return 0;
    });
  }

  const desk = startWorker(signal, async () => {
    for (const { senderId } of await db
      .selectDistinct({ senderId: incoming.senderId })
      .from(incoming)
      .where(isOpen))
      if (!senders.has(senderId)) senders.set(senderId, serve(senderId));
  });
  return desk;
}
