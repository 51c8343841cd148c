// Keeps one chat's thread current: follows it on the socket, reads it, and reads again after any gap.
import { createStore, type StoreApi } from 'zustand';
import { machineStore, pauseAfter } from '@/app/client/machines';
import { refresh } from '@/app/client/queries';
import { socket, useConnection } from '@/app/client/socket';
import type { ChatUpdate } from '@/lib/contracts/messages';
import { DroverError } from '@/lib/errors';
import { readAgain, readAround, readLatest, readPage, type Source } from './reads';
import { type Direction, EMPTY, type Thread, withPage, withUpdate } from './thread';

const RETRY_MS = 3000;

/** A message to open at, such as a search hit. */
interface Place {
  order: number;
  /** Set when it is on another branch. */
  turnId?: string;
}

export interface Following {
  thread?: Thread;
  /** Where the thread was opened. Without it, at the end. */
  place?: Place;
  /** Counts the openings, each of which moves the view. */
  openings: number;
  /** The reader has not scrolled away from the end. */
  atEnd: boolean;
  reading: boolean;
  error?: unknown;
}

export interface Follower {
  store: StoreApi<Following>;
  /** Returns the way to stop. */
  start: () => () => void;
  /** Without a place, at the end of the current branch. */
  open: (place?: Place) => void;
  more: (direction: Direction) => void;
  retry: () => void;
}

export function createFollower(sessionId: string): Follower {
  const store = createStore<Following>(() => ({ openings: 0, atEnd: true, reading: false }));
  let underWay: { stop: AbortController; updates: ChatUpdate[] } | undefined;
  /** An opening that has not been read yet. */
  let wanted: { place?: Place } | undefined = {};
  let [started, following] = [false, false];
  let retryTimer: number | undefined;
  /** Set while the chat's machine does not answer. */
  let refollowTimer: number | undefined;

  function fail(error: unknown): void {
    store.setState({ error, reading: false });
    if (started) retryTimer = window.setTimeout(follow, RETRY_MS);
  }

  function cancelRead(): void {
    window.clearTimeout(retryTimer);
    underWay?.stop.abort();
    underWay = undefined;
  }

  /** `load` gives a function, since the thread goes on changing while the request is out. */
  async function read(load: (source: Source) => Promise<(held: Thread) => Thread>): Promise<void> {
    cancelRead();
    const own = (underWay = { stop: new AbortController(), updates: [] as ChatUpdate[] });
    const { place } = wanted ?? store.getState();
    store.setState({ reading: true });
    try {
      const merge = await load({ id: sessionId, turnId: place?.turnId, signal: own.stop.signal });
      if (underWay !== own) return;
      const { thread: held = EMPTY, openings } = store.getState();
      const thread = (place?.turnId ? [] : own.updates).reduce(withUpdate, merge(held));
      const opened = wanted && { place, openings: openings + 1, atEnd: !place };
      [underWay, wanted] = [undefined, undefined];
      store.setState({ ...opened, thread, reading: false, error: undefined });
      if (thread.gaps.length > 0) retryTimer = window.setTimeout(reload, RETRY_MS);
    } catch (error) {
      if (underWay !== own) return;
      underWay = undefined;
      fail(error);
    }
  }

  function readWhole(source: Source): Promise<Thread> {
    const { thread, atEnd } = store.getState();
    if (wanted?.place) return readAround(source, wanted.place.order);
    return wanted || atEnd || !thread ? readLatest(source) : readAgain(source, thread);
  }

  function reload(): void {
    if (following) void read((source) => readWhole(source).then((thread) => () => thread));
  }

  function follow(): void {
    following = false;
    if (!useConnection.getState().settled) return;
    socket.emit('chat:follow', { sessionId }, (answer) => {
      if (!started) return;
      const error = 'error' in answer && DroverError.from(answer.error);
      if (error && error.code !== 'node_offline') return fail(error);
      // With its machine offline nothing new can come, and what was said is in the database.
      window.clearTimeout(refollowTimer);
      refollowTimer = error ? window.setTimeout(follow, pauseAfter(error, RETRY_MS)) : undefined;
      following = true;
      reload();
      void refresh(['chats.get'], sessionId);
    });
  }

  function onUpdate({ sessionId: id, update }: { sessionId: string; update: ChatUpdate }): void {
    if (id !== sessionId) return;
    if (update.type !== 'message' && update.type !== 'delta') void refresh(['chats.get'], sessionId);
    if (update.type === 'reset') return reload();
    underWay?.updates.push(update);
    const { thread: held, place } = store.getState();
    if (!held || place?.turnId) return;
    const thread = withUpdate(held, update);
    if (thread !== held) store.setState({ thread });
    if (thread.gaps.length > held.gaps.length && !underWay) reload();
  }

  return {
    store,
    retry: follow,
    start() {
      started = true;
      socket.on('chat:update', onUpdate);
      const unsubscribe = useConnection.subscribe(
        (now, before) => now.settled !== before.settled && follow(),
      );
      const stopWatching = machineStore.subscribe(() => refollowTimer !== undefined && follow());
      follow();
      return () => {
        [started, following] = [false, false];
        unsubscribe();
        stopWatching();
        window.clearTimeout(refollowTimer);
        cancelRead();
        socket.off('chat:update', onUpdate);
        if (socket.connected) socket.emit('chat:unfollow', { sessionId });
      };
    },
    open(place) {
      const { thread, place: current, openings } = store.getState();
      const hasEnd = !wanted && thread?.newer === null && !current?.turnId;
      if (!place && hasEnd) return store.setState({ place, openings: openings + 1, atEnd: true });
      wanted = { place };
      reload();
    },
    more(direction) {
      const { thread, error } = store.getState();
      const cursor = thread?.[direction];
      if (!cursor || underWay || wanted || error || !following) return;
      void read(async (source) => {
        const page = await readPage(source, direction, cursor);
        return (held) => withPage(held, direction, page);
      });
    },
  };
}
