// Keeps a terminal attached to its session, across reconnects.
import type { Terminal } from '@xterm/xterm';
import { isTouch } from '@/app/client/device';
import { machineStore, pauseAfter } from '@/app/client/machines';
import { earlyAttaches, socket } from '@/app/client/socket';
import { showError } from '@/app/ui/toast';
import { DroverError } from '@/lib/errors';
import type { AttachRequest, ServerEvents, Size } from '@/lib/socket-events';
import { inputPieces, type Schedule } from '@/lib/terminal/viewer';
import { watchReading } from './reading';
import { createScreenFeed, type ScreenFeed } from './screen-feed';
import type { Report } from './terminal-state';

/** After a refusal, which is mostly an outage of the host or the database. */
const RETRY_MS = 2000;

const schedule: Schedule = (task, ms) => {
  const timer = setTimeout(task, ms);
  return () => clearTimeout(timer);
};

export interface Attachment {
  /** False when it could not be sent. Nothing is kept for later: stale keys could do harm. */
  send(data: string | Uint8Array): boolean;
  resize(size: Size): void;
  /** Returns to the live screen. */
  showLatest(): void;
  hasEnded(): boolean;
}

interface AttachmentOptions {
  sessionId: string;
  terminal: Terminal;
  wishedSize: () => Size;
  report: Report;
  signal: AbortSignal;
}

export function attachTerminal({
  sessionId,
  terminal,
  wishedSize,
  report,
  signal,
}: AttachmentOptions): Attachment {
  /** There is one from asking to attach until that attach ends. */
  let feed: ScreenFeed | undefined;
  let ended = false;
  /** Scrollback takes a while on the links that phones have, and on any link that has just failed. */
  let screenFirst = isTouch();
  let cancelRetry: (() => void) | undefined;
  const isReading = watchReading(terminal, catchUp, signal);

  function catchUp(): void {
    feed?.release();
    report({ newOutput: false });
  }

  function endAttach(): void {
    cancelRetry?.();
    feed?.dispose();
    feed = undefined;
  }

  function request(): AttachRequest {
    return { sessionId, screenFirst, ...wishedSize() };
  }

  /** Only where the snapshot is small, since the attach that follows brings another. */
  function earlyRequest(): AttachRequest | undefined {
    return screenFirst && !ended ? request() : undefined;
  }

  function attach(): void {
    endAttach();
    const current = (feed = createScreenFeed({
      emulator: terminal,
      acknowledge: (length) => socket.connected && socket.emit('terminal:ack', { sessionId, length }),
      schedule,
      isReading,
      onSnapshotShown: () => report({ link: 'live' }),
    }));
    report({ link: 'connecting' });
    socket.emit('terminal:attach', request(), (answer) => {
      if (feed !== current) return;
      if ('ok' in answer) return report({ error: null });
      endAttach();
      const error = DroverError.from(answer.error);
      report({ link: 'offline', error });
      cancelRetry = schedule(attach, pauseAfter(error, RETRY_MS));
    });
  }

  function onDisconnect(): void {
    screenFirst = true;
    endAttach();
    report({ link: 'offline' });
  }

  const onSnapshot: ServerEvents['terminal:snapshot'] = (snapshot) => {
    if (snapshot.sessionId !== sessionId) return;
    ended = false;
    feed?.snapshot(snapshot);
    if (feed?.isHolding()) report({ link: 'live', newOutput: true });
  };
  const onOutput: ServerEvents['terminal:output'] = (output) => {
    if (output.sessionId !== sessionId) return;
    feed?.output(output.data);
    const { viewportY, baseY } = terminal.buffer.active;
    if (viewportY < baseY) report({ newOutput: true });
  };
  const onExit: ServerEvents['terminal:exit'] = (exit) => {
    if (exit.sessionId === sessionId) ended = true;
  };
  const onError: ServerEvents['terminal:error'] = (refusal) => {
    if (refusal.sessionId === sessionId) showError(DroverError.from(refusal.error));
  };

  const stopWatching = machineStore.subscribe(() => !feed && socket.connected && attach());
  earlyAttaches.add(earlyRequest);
  socket.on('connect', attach).on('disconnect', onDisconnect);
  socket.on('terminal:snapshot', onSnapshot).on('terminal:output', onOutput);
  socket.on('terminal:exit', onExit).on('terminal:error', onError);
  signal.addEventListener('abort', () => {
    stopWatching();
    earlyAttaches.delete(earlyRequest);
    socket.off('connect', attach).off('disconnect', onDisconnect);
    socket.off('terminal:snapshot', onSnapshot).off('terminal:output', onOutput);
    socket.off('terminal:exit', onExit).off('terminal:error', onError);
    // Also while connecting, when Socket.IO keeps it for later: the handshake may have asked for this terminal.
    socket.emit('terminal:detach', { sessionId });
    endAttach();
  });
  if (socket.connected) attach();

  return {
    hasEnded: () => ended,
    send(data) {
      if (!feed) return false;
      for (const piece of typeof data === 'string' ? inputPieces(data) : [data]) {
        socket.emit('terminal:input', { sessionId, data: piece });
      }
      // Socket.IO notices a missed heartbeat only now, and would keep the keys for the next connection.
      const buffered = socket.sendBuffer.splice(0);
      return buffered.length === 0;
    },
    resize(size) {
      if (feed) socket.emit('terminal:resize', { sessionId, ...size });
    },
    showLatest() {
      const { viewportY, baseY } = terminal.buffer.active;
      if (viewportY < baseY) terminal.scrollToBottom();
      catchUp();
    },
  };
}
