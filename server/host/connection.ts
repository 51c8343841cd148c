// Serves one connection to the host. Its viewers go when it does; sessions stay.
import type { Socket } from 'node:net';
import { diskFull, DroverError, isDiskFull, messageOf } from '@/lib/errors';
import type { Chats } from './chat/chats';
import {
  type HostMessage,
  type MethodName,
  type ParamsOf,
  PROTOCOL_VERSION,
  type Request,
  type ResultOf,
} from './protocol';
import type { Registry } from './registry';
import type { Supervisor } from './services/supervisor';
import type { Session } from './session';
import type { Viewer, ViewerSink } from './viewer';
import { Watches } from './watches';
import { encodeFrame, encodeMessage, FRAME, frameReader } from './wire';

type Handlers = {
  [Name in MethodName]: (
    params: ParamsOf<Name>,
  ) => ResultOf<Name> extends null ? unknown : ResultOf<Name> | Promise<ResultOf<Name>>;
};

export function serveConnection(
  socket: Socket,
  { registry, supervisor, chats }: { registry: Registry; supervisor: Supervisor; chats: Chats },
  shutdown: () => Promise<void>,
): void {
  const attached = new Map<number, { session: Session; viewer: Viewer; mayAnswer?: boolean }>();
  const watches = new Watches();
  let stopFollowing: (() => void) | undefined;
  let stopFollowingServices: (() => void) | undefined;
  let stopFollowingChats: (() => void) | undefined;
  const send = (message: HostMessage): void => void socket.write(encodeMessage(message));

  function sinkFor(viewer: number): ViewerSink {
    return {
      output: (data) => socket.write(encodeFrame(FRAME.output, viewer, data)),
      snapshot: ({ cols, rows }, data) =>
        socket.write(encodeFrame(FRAME.snapshot, viewer, `${cols} ${rows}\n${data}`)),
      exit: (exitCode) => send({ kind: 'exit', viewer, exitCode }),
    };
  }

  function detach(channel: number): void {
    const entry = attached.get(channel);
    attached.delete(channel);
    entry?.session.detach(entry.viewer);
  }

  const handlers: Handlers = {
    hello: () => ({ protocol: PROTOCOL_VERSION, pid: process.pid }),
    follow() {
      stopFollowing ??= registry.journal.follow((entry) => send({ kind: 'change', ...entry }));
    },
    confirm: ({ sequence }) => registry.journal.confirm(sequence),
    describe: ({ sessionId }) => registry.use(sessionId, (session) => session.state ?? null),
    start: (launch) => registry.start(launch),
    kill: ({ sessionId }) => registry.kill(sessionId),
    remove: ({ sessionId }) => (supervisor.forget(sessionId), registry.remove(sessionId)),
    input: ({ sessionId, text, mayAnswer }) =>
      registry.use(sessionId, (session) => session.input(Buffer.from(text), undefined, mayAnswer)),
    type: ({ sessionId, ...request }) => registry.use(sessionId, (session) => session.type(request)),
    progress: ({ sessionId }) => registry.use(sessionId, (session) => session.progress),
    watch: (params) => registry.use(params.sessionId, (session) => watches.watch(session, params)),
    unwatch: ({ watchId }) => watches.end(watchId),
    prompt: ({ sessionId, ...request }) => registry.use(sessionId, (session) => session.prompt(request)),
    screen: ({ sessionId }) => registry.use(sessionId, (session) => session.screen.text()),
    vitals: () => registry.vitals(chats.awake()),
    attach({ sessionId, viewer: channel, cols, rows, watchOnly, screenFirst, mayAnswer }) {
      detach(channel);
      registry.use(sessionId, (session) => {
        const viewer = session.attach(sinkFor(channel), watchOnly ? undefined : { cols, rows }, screenFirst);
        attached.set(channel, { session, viewer, mayAnswer });
      });
    },
    resize({ viewer: channel, cols, rows }) {
      const entry = attached.get(channel);
      entry?.session.resize(entry.viewer, { cols, rows });
    },
    detach: ({ viewer }) => detach(viewer),
    followServices() {
      stopFollowingServices ??= supervisor.journal.follow((entry) => send({ kind: 'service', ...entry }));
    },
    confirmServices: ({ sequence }) => supervisor.journal.confirm(sequence),
    startServices: ({ plans }) => supervisor.start(plans),
    stopServices: ({ ids }) => supervisor.stop(ids),
    describeService: ({ id }) => supervisor.describe(id),
    followChats() {
      stopFollowingChats ??= chats.follow((news) => send({ kind: 'chat', ...news }));
    },
    tendChat: ({ plan, prompts }) => chats.tend(plan, prompts),
    describeChat: ({ sessionId }) => chats.get(sessionId)?.transcript.running() ?? null,
    setChatPolicy: ({ sessionId, policy }) => chats.get(sessionId)?.setPolicy(policy),
    abortChat: ({ sessionId }) => chats.get(sessionId)?.abort(),
    unqueue: ({ sessionId, messageId }) => chats.get(sessionId)?.unqueue(messageId) ?? true,
    decide: ({ sessionId, approvalId, by, ...decision }) =>
      chats.get(sessionId)?.questions.decide(approvalId, decision, by) ?? false,
    stopChat: ({ sessionId, everything }) => chats.stop(sessionId, everything),
    shutdown,
  };

  async function answer({ id, method, params }: Request): Promise<void> {
    try {
      if (!Object.hasOwn(handlers, method)) {
        throw new DroverError(
          'host_unavailable',
          `The running host is from an older Drover, and cannot do "${method}".`,
          'When no session is at work, run `drover stop --all` and start Drover again.',
        );
      }
      const handler = handlers[method] as (params: object) => unknown;
      send({ kind: 'answer', id, result: (await handler(params)) ?? null });
    } catch (error) {
      send({ kind: 'answer', id, error: explain(error).toJSON() });
    }
  }

  function onFrame(type: number, channel: number, payload: Buffer): void {
    if (type === FRAME.message) return void answer(JSON.parse(payload.toString()) as Request);
    const entry = attached.get(channel);
    try {
      if (type === FRAME.input) entry?.session.input(payload, entry.viewer, entry.mayAnswer);
      else if (type === FRAME.ack) entry?.viewer.acknowledge(Number(payload.toString()));
    } catch (error) {
      send({ kind: 'refused', viewer: channel, error: explain(error).toJSON() });
    }
  }

  socket.on('data', frameReader(onFrame));
  socket.on('error', () => socket.destroy());
  socket.on('close', () => {
    stopFollowing?.();
    stopFollowingServices?.();
    stopFollowingChats?.();
    watches.endAll();
    [...attached.keys()].forEach(detach);
  });
}

function explain(error: unknown): DroverError {
  if (error instanceof DroverError) return error;
  if (isDiskFull(error)) return diskFull();
  console.error(error);
  return new DroverError(
    'internal',
    `The host failed: ${messageOf(error)}`,
    'host.log in the data folder has more.',
  );
}
