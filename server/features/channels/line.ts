// One messenger at work: its listener, its desk and its courier. Only one node runs it.
import { setTimeout as sleep } from 'node:timers/promises';
import { and, eq, lt, ne, sql, type SQL } from 'drizzle-orm';
import {
  channelAccounts as accounts,
  channelIncoming as incoming,
  channelOutgoing as outgoing,
  type ChannelRow,
  channelThreads as threads,
  channelWaits as waits,
} from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import { LIMITS } from '@/lib/limits';
import { logFailure } from '../../platform/errors';
import { log } from '../../platform/log';
import { repeat } from '../../platform/repeat';
import { report } from './health';
import { startDesk } from './in/desk';
import type { Take } from './in/intake';
import { FAILING_AFTER, Failure, type Listener, type Messenger, pauseAfter } from './messenger';
import { collectAnswers } from './out/answers';
import { startCourier } from './out/courier';
import type { Parts } from './parts';
import type { Connection } from './services';
import { startWorker } from './worker';

const HOUR_MS = 3600_000;
/** For a message that is on its way when the server stops, so that the next need not wonder. */
const LAST_SEND_MS = 3000;
/** Another node's word that it has stored something can get lost. */
const MISSED_BELL_MS = 10_000;
/** A connection that ends sooner has failed. */
const STEADY_MS = 10_000;

export interface Line {
  /** Its rows have changed. */
  wake(): void;
  /** A session has. */
  lookForAnswers(): void;
  stop(): Promise<void>;
}

const daysAgo = (days: number): SQL => sql`now() - make_interval(days => ${days})`;

async function prune({ db }: Parts, name: ChannelName): Promise<void> {
  const [held, forgotten] = [daysAgo(LIMITS.channelHoldDays), daysAgo(LIMITS.channelReplyDays)];
  const isOver = and(eq(outgoing.channel, name), lt(outgoing.createdAt, held), ne(outgoing.status, 'open'));
  await db.delete(incoming).where(and(eq(incoming.channel, name), lt(incoming.createdAt, forgotten)));
  await db.delete(outgoing).where(and(eq(outgoing.channel, name), lt(outgoing.createdAt, forgotten)));
  await db
    .update(outgoing)
    .set({ spans: [] })
    .where(and(isOver, sql`${outgoing.spans} <> '[]'`));
  await db.delete(waits).where(lt(waits.createdAt, held));
  const id = sql`split_part(${threads.subject}, ' ', 2)`;
  await db
    .delete(threads)
    .where(
      sql`not exists (select from sessions s where s.id = ${id}) and not exists (select from tasks t where t.id = ${id})`,
    );
}

async function listen(
  parts: Parts,
  row: ChannelRow,
  messenger: Messenger,
  take: Take,
  signal: AbortSignal,
): Promise<void> {
  const { name, botId, botName, link } = row;
  let [failures, isReported] = [0, row.listenProblem !== null];
  const listener: Listener = {
    take: (arrivals) => take(name, arrivals),
    async isConnected() {
      if (isReported) await report(parts, name, 'listenProblem', null);
      [failures, isReported] = [0, false];
    },
    knownChats: async () =>
      (await parts.db.select().from(accounts).where(eq(accounts.channel, name))).map((account) => ({
        chatId: account.chatId,
        sinceMs: Math.max(
          Number(account.createdAt),
          Number(account.heardAt) - 60_000,
          Date.now() - 24 * HOUR_MS,
        ),
      })),
  };

  // One with a webhook has nothing more to go wrong.
  if (!messenger.listen) await listener.isConnected();
  while (messenger.listen && !signal.aborted) {
    const startMs = Date.now();
    const error = await messenger
      .listen({ id: botId, name: botName, link }, listener, signal)
      .catch((error: unknown) => error);
    if (signal.aborted) return;
    if (!error && Date.now() - startMs > STEADY_MS) continue;
    const failure = error instanceof Failure ? error : undefined;
    if (error && !failure) logFailure(error);
    if (++failures === 1 && failure) log('warn', failure.message, { channel: name });
    if (failure && (failure.kind === 'denied' || failures >= FAILING_AFTER)) {
      isReported = true;
      await report(parts, name, 'listenProblem', failure.message).catch(logFailure);
    }
    await sleep(Math.max(pauseAfter(failures), failure?.pauseMs ?? 0), undefined, { ref: false });
  }
}

export function startLine(parts: Parts, row: ChannelRow, connection: Connection, take: Take): Line {
  const over = new AbortController();
  const { signal } = over;
  const { name } = row;
  const courier = startCourier(parts, name, connection, signal);
  const answers = startWorker(signal, () => collectAnswers(parts, name).finally(() => courier.wake()));
  const desk = startDesk(parts, name, connection, signal);
  listen(parts, row, connection, take, signal).catch(logFailure);
  repeat(HOUR_MS, signal, () => prune(parts, name));
  const wake = (): void => [desk, answers].forEach((worker) => worker.wake());
  repeat(MISSED_BELL_MS, signal, () => Promise.resolve(parts.cluster.isAlone || wake()));

  return {
    wake,
    lookForAnswers: () => answers.wake(),
    async stop() {
      over.abort();
      await Promise.race([courier.settled(), sleep(LAST_SEND_MS, undefined, { ref: false })]);
      connection.close();
    },
  };
}
