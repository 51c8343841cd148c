// The page's one Socket.IO connection, and what it knows about the server.
import { focusManager } from '@tanstack/react-query';
import { io, XHR, type Socket } from 'socket.io-client';
import { create } from 'zustand';
import type { DroverEvent } from '@/lib/contracts/events';
import type { NodeState } from '@/lib/contracts/nodes';
import type { ErrorBody } from '@/lib/errors';
import type { AttachRequest, ServerEvents, ViewerEvents } from '@/lib/socket-events';
import { TASK_READS } from '../(dashboard)/tasks/reads';
import { isCostly, refreshReads, staleAfter, type StaleRead } from './changes';
import { goToLogin } from './login';
import { setMachines } from './machines';
import { dropWhatIsRefused, readAgain } from './queries';
import { hasSpareLine, SpareLineTransport } from './spare-line';
import { createLineCheck, dropDeadConnections, onSleepAndWake, screenArrived } from './waking';

/** Short, since the usual cause of an outage is a server that restarts in a second or two. */
const RETRY_MS = 500;
const RETRY_MAX_MS = 3000;
const CUT_OFF_RETRY_MS = 200;
/** A burst of events causes one read of each list. */
const COALESCE_MS = 100;
/** A busy queue sends events without a break, and the eye follows no more than two boards a second. */
const TASKS_PAUSE_MS = 500;

interface Connection {
  state: 'connecting' | 'online' | 'offline';
  /** Online, and past the first moments of that, which belong to the terminals. Requests can go out. */
  settled: boolean;
  problems: ErrorBody[];
}

export const useConnection = create<Connection>(() => ({
  state: 'connecting',
  settled: false,
  problems: [],
}));

/** Open terminals say here what the next handshake should ask for, which saves their screens a round trip. */
export const earlyAttaches = new Set<() => AttachRequest | undefined>();
/** The server may not have noticed the end of this connection by the time the next one comes. */
let previousId: string | undefined;

export const socket: Socket<ServerEvents, ViewerEvents> = io({
  autoConnect: false,
  auth: (send) => send({ replaces: previousId, attach: [...earlyAttaches].flatMap((ask) => ask() ?? []) }),
  transports: [SpareLineTransport, XHR],
  tryAllTransports: true,
  reconnectionDelay: RETRY_MS,
  reconnectionDelayMax: RETRY_MAX_MS,
});

let checkLine: (() => void) | undefined;

/** For when something takes suspiciously long. A dead connection is replaced, and a live one is left alone. */
export function checkConnection(): void {
  checkLine?.();
}

/** Gathers stale reads, and reads them again one batch at a time. */
function createRefresher(pauseMs = COALESCE_MS): { add: (read: StaleRead) => void; stop: () => void } {
  const stale = new Map<string, StaleRead>();
  let timer: number | undefined;
  let readAtMs = -Infinity;

  function schedule(): void {
    timer ??= window.setTimeout(
      () => void run(),
      Math.max(COALESCE_MS, readAtMs + pauseMs - performance.now()),
    );
  }

  async function run(): Promise<void> {
    const reads = [...stale.values()];
    stale.clear();
    await refreshReads(reads);
    readAtMs = performance.now();
    timer = undefined;
    if (stale.size > 0) schedule();
  }

  return {
    add(read) {
      stale.set(`${read.name} ${read.workspaceId}`, read);
      schedule();
    },
    stop: () => window.clearTimeout(timer),
  };
}

/** Connects, and keeps the query cache current. Returns the way to stop. */
export function connect(): () => void {
  // Apart, so that a slow git never holds up a session's state.
  const [quick, costly] = [createRefresher(), createRefresher()];
  const tasks = createRefresher(TASKS_PAUSE_MS);
  let retryTimer: number | undefined;
  const life = new AbortController();
  /** Counts connections, so that an earlier one does not finish for a later one. */
  let connections = 0;
  let heardOfNodesOn = 0;

  function onEvent(event: DroverEvent): void {
    for (const read of staleAfter(event))
      (TASK_READS.includes(read.name) ? tasks : isCostly(read) ? costly : quick).add(read);
    quick.add({ name: 'events.list' });
  }

  function onConnect(): void {
    useConnection.setState({ state: 'online' });
    previousId = socket.id;
    void catchUp(++connections);
  }

  async function catchUp(connection: number): Promise<void> {
    if (connection > 1) await screenArrived(socket).then(dropDeadConnections);
    if (connection !== connections || !socket.connected) return;
    useConnection.setState({ settled: true });
    void readAgain();
    allowReads();
  }

  /** Polls, and the reads that coming back to the page sets off, wait until the connection is known to be good. */
  function allowReads(): void {
    if (useConnection.getState().settled) focusManager.setFocused(!document.hidden);
  }

  function holdReads(): void {
    focusManager.setFocused(false);
  }

  function onWake(): void {
    holdReads();
    checkConnection();
  }

  function onDown(reason?: Socket.DisconnectReason): void {
    // The server is there, and has closed this connection because the user's access has changed.
    const isCutOff = reason === 'io server disconnect';
    if (isCutOff) void dropWhatIsRefused();
    // Moving to the spare line takes a moment, and needs no banner unless it fails.
    const isReplaced = reason !== undefined && hasSpareLine();
    useConnection.setState({ state: isReplaced || isCutOff ? 'connecting' : 'offline', settled: false });
    holdReads();
    // Socket.IO gives up when it was the server that refused or closed the connection.
    window.clearTimeout(retryTimer);
    if (!socket.active && reason !== 'io client disconnect')
      retryTimer = window.setTimeout(() => socket.connect(), isCutOff ? CUT_OFF_RETRY_MS : RETRY_MS * 2);
  }

  function onConnectError(error: Error & { data?: Partial<ErrorBody> }): void {
    if (error.data?.code === 'unauthenticated') goToLogin();
    onDown();
  }

  function onProblems(problems: ErrorBody[]): void {
    if (problems.length < useConnection.getState().problems.length) void readAgain();
    useConnection.setState({ problems });
  }

  function onNodes(nodes: NodeState[]): void {
    // After connecting, everything is read again anyway.
    const isNews = heardOfNodesOn === connections;
    heardOfNodesOn = connections;
    if (setMachines(nodes) && isNews) void readAgain();
  }

  checkLine = createLineCheck(socket, allowReads, life.signal);
  onSleepAndWake(holdReads, onWake, life.signal);
  socket.on('connect', onConnect).on('disconnect', onDown).on('connect_error', onConnectError);
  socket.on('event', onEvent).on('problems', onProblems).on('nodes', onNodes).connect();

  return () => {
    socket.off('connect', onConnect).off('disconnect', onDown).off('connect_error', onConnectError);
    socket.off('event', onEvent).off('problems', onProblems).off('nodes', onNodes).disconnect();
    life.abort();
    checkLine = undefined;
    quick.stop();
    costly.stop();
    tasks.stop();
    window.clearTimeout(retryTimer);
  };
}
