// `drover attach`: this terminal becomes a viewer of a session.
import { type Command, InvalidArgumentError } from 'commander';
import type { Socket } from 'socket.io-client';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError, type ErrorBody } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { ServerEvents, Size, ViewerEvents } from '@/lib/socket-events';
import { createAcknowledger } from '@/lib/terminal/viewer';
import type { Connection } from './connect';
import { examples, serverOptions, setting } from './options';
import { printable } from './output';
import { Place } from './place';

const DEFAULT_DETACH_KEY = 'ctrl-]';
const OFFLINE_RETRY_MS = 2000;

/** Undoes what a program may have switched on. A full reset would also wipe the user's own scrollback. */
const PLAIN_MODES =
  '\x18\x1b7\x1b[r\x1b8\x1b[0m\x1b(B\x0f\x1b>\x1b[4l\x1b[0 q\x1b[?7h\x1b[?25h' +
  [1, 5, 9, 45, 1000, 1002, 1003, 1004, 1006, 1016, 2004, 2026].map((mode) => `\x1b[?${mode}l`).join('');
const LEAVE_ALTERNATE_SCREEN = '\x1b7\x1b[?1047l\x1b8';
const CLEAR = '\x1b[?6l\x1b[H\x1b[2J';

export function terminalSize(): Size {
  const { columns, rows } = process.stdout;
  return {
    cols: Math.min(Math.max(columns || 80, LIMITS.minCols), LIMITS.maxCols),
    rows: Math.min(rows || 24, LIMITS.maxRows),
  };
}

function controlByte(key: string): number {
  const letter = /^(?:ctrl[-+]|\^)([a-z\\\]^_])$/i.exec(key)?.[1];
  if (!letter) throw new InvalidArgumentError('Name a control key, such as ctrl-] or ctrl-q.');
  return letter.toUpperCase().charCodeAt(0) & 0x1f;
}

export function requireTerminal(): void {
  if (!process.stdin.isTTY || !process.stdout.isTTY) {
    throw new DroverError(
      'invalid_input',
      'Attaching needs a terminal.',
      'In a script, use `drover logs` and `drover send`.',
    );
  }
}

export async function attach(
  { url, token, ca }: Connection,
  session: Session,
  detachKey = DEFAULT_DETACH_KEY,
): Promise<void> {
  const { stdin, stdout } = process;
  requireTerminal();
  const { io } = await import('socket.io-client');
  const socket: Socket<ServerEvents, ViewerEvents> = io(url, {
    auth: { token },
    ca,
    transports: ['websocket'],
    reconnectionDelayMax: 1000,
  });
  const sessionId = session.id;
  // Node 20 has no Promise.withResolvers.
  let done: Omit<PromiseWithResolvers<string>, 'promise'>;
  const ended = new Promise<string>((resolve, reject) => (done = { resolve, reject }));
  const acknowledger = createAcknowledger(
    (length) => socket.emit('terminal:ack', { sessionId, length }),
    (task, ms) => {
      const timer = setTimeout(task, ms);
      return () => clearTimeout(timer);
    },
  );
  const note = (text: string): void => void stdout.write(`\r\n[${printable(text)}]\r\n`);

  /** Keys from before the first connection. Those of a later outage would arrive out of place. */
  let typedAhead: Buffer[] | undefined = [];
  /** Set while the session's machine is offline. */
  let retry: NodeJS.Timeout | undefined;
  function ask(): void {
    clearTimeout(retry);
    socket.emit('terminal:attach', { sessionId, ...terminalSize() }, (answer) => {
      if ('ok' in answer) return void (retry = undefined);
      if (answer.error.code !== 'node_offline') return done.reject(DroverError.from(answer.error));
      if (!retry) note(`${answer.error.message} Keys are dropped until it is back; ${detachKey} detaches.`);
      retry = setTimeout(ask, OFFLINE_RETRY_MS);
    });
  }
  socket.on('connect', () => {
    ask();
    for (const data of typedAhead ?? []) socket.emit('terminal:input', { sessionId, data });
    typedAhead = undefined;
  });
  // While the socket is active it tries again by itself.
  socket.on('connect_error', (error: Error & { data?: ErrorBody }) => {
    if (!socket.active) done.reject(error.data ? DroverError.from(error.data) : error);
  });
  socket.on('disconnect', () => {
    acknowledger.dispose();
    clearTimeout(retry);
    if (socket.active) note(`The server is away. Keys are dropped until it is back; ${detachKey} detaches.`);
    else done.resolve('The login has ended.');
  });
  socket.on('terminal:snapshot', ({ data }) =>
    stdout.write(PLAIN_MODES + LEAVE_ALTERNATE_SCREEN + CLEAR + data, () =>
      acknowledger.parsed(data.length, true),
    ),
  );
  socket.on('terminal:output', ({ data }) => stdout.write(data, () => acknowledger.parsed(data.length)));
  socket.on('terminal:error', ({ error }) => note(error.message));
  socket.on('terminal:exit', ({ exitCode }) => {
    process.exitCode = exitCode ?? 1;
    done.resolve(
      exitCode === null ? 'The session was lost.' : `The session ended with exit code ${exitCode}.`,
    );
  });

  const detachByte = controlByte(detachKey);
  const onKeys = (keys: Buffer): void => {
    const end = keys.indexOf(detachByte);
    const data = end < 0 ? keys : keys.subarray(0, end);
    if (typedAhead) typedAhead.push(data);
    else if (socket.connected && !retry && data.length > 0)
      socket.emit('terminal:input', { sessionId, data });
    if (end >= 0) done.resolve('Detached. The session goes on.');
  };
  const onResize = (): void =>
    void (socket.connected && !retry && socket.emit('terminal:resize', { sessionId, ...terminalSize() }));

  console.log(`Attaching to ${printable(session.name)}. Press ${detachKey} to detach.`);
  // What is on the screen moves up into the scrollback, instead of being cleared.
  stdout.write('\n'.repeat(terminalSize().rows));
  stdin.setRawMode(true).on('data', onKeys);
  stdout.on('resize', onResize);
  for (const signal of ['SIGTERM', 'SIGHUP'])
    process.once(signal, () => done.resolve('Detached. The session goes on.'));
  const outcome = await ended.finally(() => {
    socket.removeAllListeners().close();
    clearTimeout(retry);
    acknowledger.dispose();
    stdin.setRawMode(false).off('data', onKeys).pause();
    stdout.off('resize', onResize).write(PLAIN_MODES + LEAVE_ALTERNATE_SCREEN);
  });
  note(outcome);
}

export function addAttachCommand(program: Command): void {
  const checked = (key: string): string => (controlByte(key), key);
  const attaching = program
    .command('attach <session>')
    .description('show a session in this terminal, and type into it')
    .addOption(
      setting('--detach-key <key>', 'leaves the session running')
        .default(DEFAULT_DETACH_KEY)
        .argParser(checked),
    )
    .action(async (reference: string, { detachKey }: { detachKey: string }, command: Command) => {
      const place = await Place.of(command);
      await attach(place.connection, await place.session(reference), detachKey);
    });
  examples(serverOptions(attaching), 'attach tests', 'attach 3f2a --detach-key ctrl-q');
}
