// Messengers: the inbox reaches people in Telegram, Slack and WhatsApp, and they answer from there.
import { eq } from 'drizzle-orm';
import { type ChannelRow, channels } from '@/db/schema';
import type { ChannelName } from '@/lib/channels';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { createSealer } from '../../platform/sealed';
import type { Tell } from '../inbox';
import { createHandlers } from './handlers';
import { report } from './health';
import { createIntake } from './in/intake';
import { type Line, startLine } from './line';
import { createTell } from './out/notices';
import { type Parts, setupOf } from './parts';
import { connect, type Connection } from './services';
import { startWorker } from './worker';

const SESSION_NEWS = /^(approval\.\w+|chat\.(turn_ended|unqueued)|session\.(activity|exited|lost|deleted))$/;
const UNREADABLE =
  "Its tokens cannot be read: a backup lacked them, or the server's secret has changed. Connect it again.";

export interface Channels {
  handlers: AreaHandlers<'channels'>;
  tell: Tell;
  start(): void;
  /** Call it once the server is stopping. It waits a moment for a message that is on its way. */
  stopped(): Promise<unknown>;
}

export function createChannels(platform: Platform, others: Pick<Parts, 'run' | 'witness'>): Channels {
  const { db, events, cluster } = platform;
  const bell = cluster.topic<ChannelName>('channels');
  const sealer = createSealer(platform.deriveKey, 'channels');
  const parts: Parts = { ...platform, ...others, sealer, ring: (name) => bell.emit(name) };
  const take = createIntake(parts);
  let ending: Promise<unknown> = Promise.resolve();

  async function open(row: ChannelRow): Promise<Connection | undefined> {
    const setup = setupOf(parts, row);
    try {
      if (setup) return await connect(row.name, setup, await platform.loginEnv.ofServer());
      await report(parts, row.name, 'listenProblem', UNREADABLE);
    } catch (error) {
      if (!(error instanceof DroverError)) throw error;
      await report(parts, row.name, 'listenProblem', `${error.message} ${error.hint}`);
    }
    return undefined;
  }

  function lead(leading: AbortSignal): void {
    /** Each saving seals the tokens anew, so they tell whether a line is current. */
    const lines = new Map<ChannelName, Line & { sealedTokens: string }>();

    const keeper = startWorker(leading, async () => {
      const rows = await db.select().from(channels);
      for (const [name, line] of lines) {
        if (rows.some(({ sealedTokens }) => sealedTokens === line.sealedTokens)) continue;
        lines.delete(name);
        await line.stop();
        // A refusal of the old tokens may have been noted after the new ones were saved.
        await db.update(channels).set({ pausedUntil: null }).where(eq(channels.name, name));
        await report(parts, name, 'sendProblem', null);
      }
      for (const row of rows.filter(({ name }) => !lines.has(name))) {
        const connection = await open(row);
        if (leading.aborted) return connection?.close();
        if (connection)
          lines.set(row.name, { ...startLine(parts, row, connection, take), sealedTokens: row.sealedTokens });
      }
    });

    const subscriptions = [
      bell.subscribe((name) => lines.get(name)?.wake()),
      events.everywhere.subscribe(({ type }) => {
        if (type === 'channel.saved' || type === 'channel.deleted') keeper.wake();
        else if (lines.size > 0 && SESSION_NEWS.test(type)) lines.forEach((line) => line.lookForAnswers());
      }),
    ];
    leading.addEventListener('abort', () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      ending = Promise.all([...lines.values()].map((line) => line.stop()));
    });
  }

  return {
    handlers: createHandlers(parts, take),
    tell: createTell(parts),
    start: () => cluster.lead(lead),
    stopped: () => ending,
  };
}
