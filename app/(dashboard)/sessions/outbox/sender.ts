// Sends the outbox, from whichever page is open: in order for each session, and each message once.
import { toast } from 'sonner';
import { create } from 'zustand';
import { api } from '@/app/client/api';
import { machineStore } from '@/app/client/machines';
import { queryClient } from '@/app/client/queries';
import { checkConnection, useConnection } from '@/app/client/socket';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError, messageOf, type ErrorCode } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { amend, questionOf, remove, useDrafts, useOutbox, type Message } from './store';

const RETRY_MS = 2000;
/** A prompt usually takes under a second. After this long the connection may be dead. */
const SUSPICIOUS_MS = 3000;
/** The server gives up after 30 seconds of waiting for the program, and 10 for its reaction. */
const GIVE_UP_MS = 45_000;
/** These say nothing about the message, so it goes again. */
const OUTAGES: ErrorCode[] = [
  'unreachable',
  'starting',
  'database_unavailable',
  'host_unavailable',
  'node_offline',
  'unauthenticated',
];

/** By session: the message whose request is under way. */
export const useSending = create<Record<string, string | undefined>>(() => ({}));

async function deliver(
  { id, sessionId, text, answers, mode, attachments, tried, queuedAtMs }: Message,
  signal: AbortSignal,
): Promise<void> {
  if (Date.now() - queuedAtMs > LIMITS.outboxMinutes * 60_000) {
    const outcome = tried ? 'It may have arrived; if so, it is not typed twice.' : 'It was not sent.';
    throw new DroverError('conflict', `You wrote this over ${LIMITS.outboxMinutes} minutes ago. ${outcome}`);
  }
  // Read afresh, since an answer to one question must never land in the next.
  const answer =
    answers !== undefined &&
    answers === questionOf(await api.call('sessions.get', { id: sessionId }, { signal }));
  if (answers !== undefined && !answer) {
    const outcome = tried ? 'This may have answered it.' : 'This was not sent.';
    throw new DroverError('conflict', `The question is no longer open. ${outcome}`);
  }
  amend(id, { tried: true });
  await api.call(
    'sessions.prompt',
    { id: sessionId, text, messageId: id, answer, mode, attachments: attachments?.map(({ path }) => path) },
    { signal },
  );
}

function refuse({ id, sessionId }: Message, error: DroverError): void {
  // What was written after it may make no sense without it.
  const held = { code: 'conflict', message: 'Not sent, since the message before it was not.' } as const;
  useOutbox.setState(({ messages }) => ({
    messages: messages.map((message) =>
      message.sessionId !== sessionId || message.refusal
        ? message
        : { ...message, refusal: message.id === id ? error.toJSON() : held },
    ),
  }));
  const address = `/sessions/${sessionId}`;
  if (location.pathname === address) return;
  toast.error('A message was not sent.', {
    description: messageOf(error),
    action: { label: 'Open', onClick: () => location.assign(address) },
  });
}

function isOnOfflineMachine(sessionId: string): boolean {
  const session = queryClient
    .getQueryData<Session[]>(['sessions.list', {}])
    ?.find(({ id }) => id === sessionId);
  return machineStore.getState().machines.some(({ id, online }) => id === session?.nodeId && !online);
}

/** Returns the way to stop. */
export function keepSending(): () => void {
  let connection = new AbortController();
  let retryTimer: number | undefined;

  async function send(message: Message): Promise<void> {
    useSending.setState({ [message.sessionId]: message.id });
    const suspicion = setTimeout(() => {
      amend(message.id, { delayed: true });
      checkConnection();
    }, SUSPICIOUS_MS);
    let pauseMs = 0;
    try {
      await deliver(message, AbortSignal.any([connection.signal, AbortSignal.timeout(GIVE_UP_MS)]));
      remove(message.id);
    } catch (error) {
      if (error instanceof DroverError && !OUTAGES.includes(error.code)) refuse(message, error);
      else pauseMs = RETRY_MS;
    }
    clearTimeout(suspicion);
    amend(message.id, { delayed: true });
    useSending.setState({ [message.sessionId]: undefined });
    window.clearTimeout(retryTimer);
    retryTimer = window.setTimeout(sendNext, pauseMs);
  }

  function sendNext(): void {
    if (!useConnection.getState().settled || connection.signal.aborted) return;
    for (const message of useOutbox.getState().messages) {
      const { refusal, sessionId } = message;
      if (!refusal && !useSending.getState()[sessionId] && !isOnOfflineMachine(sessionId)) void send(message);
    }
  }

  function onConnection({ settled }: { settled: boolean }): void {
    if (settled) return sendNext();
    connection.abort();
    connection = new AbortController();
  }

  /** Another tab must not write back what this one has sent or cancelled. */
  function onStorage({ key }: StorageEvent): void {
    for (const { persist } of [useOutbox, useDrafts])
      if (key === persist.getOptions().name) void persist.rehydrate();
  }

  const subscriptions = [
    useOutbox.subscribe(sendNext),
    useConnection.subscribe(onConnection),
    machineStore.subscribe(sendNext),
  ];
  window.addEventListener('storage', onStorage);
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    window.removeEventListener('storage', onStorage);
    window.clearTimeout(retryTimer);
    connection.abort();
  };
}
