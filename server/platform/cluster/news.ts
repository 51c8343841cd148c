// Small notices from one node to all others, through Socket.IO's Postgres adapter. One may be lost, so each only
// prompts a look that a timer would also bring about.
import { createAdapter } from '@socket.io/postgres-adapter';
import { Server } from 'socket.io';
import type { Connection } from '@/db/connection';

/** The adapter would clear its table of large messages. There are none, and no table. */
const NEVER_MS = 2 ** 31 - 1;

export interface News {
  tell(topic: string, value: unknown): void;
  close(): void;
}

type Notified = (message: { payload: string }) => void;

/** The little that the adapter needs of node-postgres, on our own driver, which listens again after an outage. */
function poolOf({ client }: Connection): unknown {
  let notified: Notified = () => undefined;
  const listener = {
    on: (event: string, listen: Notified) => void (event === 'notification' && (notified = listen)),
    query: (text: string) =>
      client.listen(/"(.*)"/.exec(text)?.[1] ?? '', (payload) => notified({ payload })),
    removeAllListeners: () => undefined,
    release: () => undefined,
  };
  return {
    connect: () => Promise.resolve(listener),
    query: (text: string, values: string[]) => client.unsafe(text, values),
  };
}

export function openNews(database: Connection, hear: (topic: string, value: unknown) => void): News {
  const pool = poolOf(database) as Parameters<typeof createAdapter>[0];
  // It has no sockets: each node tells its own, which lets it check what each may see.
  const io = new Server({
    serveClient: false,
    adapter: createAdapter(pool, { channelPrefix: 'drover', cleanupInterval: NEVER_MS }),
  });
  io.on('news', hear);
  return {
    tell: (topic, value) => void io.serverSideEmit('news', topic, value),
    close: () => void io.sockets.adapter.close(),
  };
}
