// A page that slept may hold connections that died without a word. This finds out, and replaces them.
import type { Socket } from 'socket.io-client';
import type { ServerEvents, ViewerEvents } from '@/lib/socket-events';
import { api } from './api';
import { openSpareLine } from './spare-line';

type PageSocket = Socket<ServerEvents, ViewerEvents>;

/** With no answer on either line by then, the page counts as offline. */
const PATIENCE_MS = 3000;
/** One waking sets off several events, and the later ones must not undo a connection that is being made. */
const SAME_WAKING_MS = 1000;
/** Reads wait no longer than this for a terminal's screen, or for a kept HTTP connection to answer. */
const HEAD_START_MS = 1000;
/** How many connections to one server a browser keeps. */
const KEPT_CONNECTIONS = 6;

export function onSleepAndWake(sleep: () => void, wake: () => void, signal: AbortSignal): void {
  document.addEventListener('visibilitychange', () => (document.hidden ? sleep() : wake()), { signal });
  document.addEventListener('freeze', sleep, { signal });
  document.addEventListener('resume', wake, { signal });
  window.addEventListener('online', wake, { signal });
  window.addEventListener('pageshow', ({ persisted }) => persisted && wake(), { signal });
}

/**
 * A check races a probe against a new connection. A live socket answers in one round trip and a new one takes
 * two or three, so a live one is kept, and a dead one costs no waiting.
 */
export function createLineCheck(socket: PageSocket, onAlive: () => void, signal: AbortSignal): () => void {
  let race: AbortController | undefined;
  let reconnectedAtMs = -Infinity;

  function endRace(): void {
    race?.abort();
    race = undefined;
  }

  function reconnect(): void {
    reconnectedAtMs = performance.now();
    endRace();
    socket.disconnect().connect();
  }

  signal.addEventListener('abort', endRace);
  return () => {
    if (race) return;
    if (!socket.connected) {
      if (performance.now() - reconnectedAtMs > SAME_WAKING_MS) reconnect();
      return;
    }
    const current = (race = new AbortController());
    const timer = setTimeout(reconnect, PATIENCE_MS);
    socket.on('connect', endRace);
    current.signal.addEventListener('abort', () => {
      clearTimeout(timer);
      socket.off('connect', endRace);
    });
    openSpareLine(reconnect, current.signal);
    socket.emit('probe', () => {
      if (race !== current) return;
      endRace();
      onAlive();
    });
  };
}

/** Resolves once an open terminal has its screen, so that other traffic can wait behind it. */
export function screenArrived(socket: PageSocket): Promise<void> {
  if (!socket.hasListeners('terminal:snapshot')) return Promise.resolve();
  return new Promise((resolve) => {
    const timer = setTimeout(done, HEAD_START_MS);
    function done(): void {
      clearTimeout(timer);
      socket.off('terminal:snapshot', done);
      resolve();
    }
    socket.on('terminal:snapshot', done);
  });
}

/** A request on a dead kept connection hangs for minutes. Giving one up makes the browser drop that connection. */
export async function dropDeadConnections(): Promise<void> {
  const options = { cache: 'no-store', signal: AbortSignal.timeout(HEAD_START_MS) } as const;
  await Promise.allSettled(
    Array.from({ length: KEPT_CONNECTIONS }, async () =>
      (await fetch(api.url('auth.me', {}), options)).text(),
    ),
  );
}
