import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { io } from 'socket.io-client';
import { expect, onTestFinished, test } from 'vitest';
import { refusal, useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover();
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const scratchFile = (name) => join(drover.home, 'scratch', name);

test('characters that arrive in pieces are whole, live and restored', async () => {
  const { id } = await drover.session(
    String.raw`stty -echo; printf 'cut:\xe2'; read; printf '\x94\x80\n'; read
    node -e "process.stdout.write('😀'.repeat(100000))"; printf '\nend'; read`,
  );
  const live = await watch(drover, id);
  await live.sees('cut:');
  const joinedInTheCut = await watch(drover, id);
  live.type('\r');
  for (const viewer of [live, joinedInTheCut]) await viewer.sees('cut:─');

  live.type('\r');
  await live.sees('end');
  for (const viewer of [live, joinedInTheCut, await watch(drover, id)]) {
    await until('every emoji', () => viewer.lines().join('').split('😀').length === 100_001);
    expect(viewer.lines().join('')).not.toContain('\ufffd');
  }
});

test('a paste of 2 MB arrives whole at a program that is slow to read', async () => {
  const { id } = await drover.session(
    'stty raw -echo; echo ready; until [ -e go ]; do sleep 0.05; done; head -c 2000000 > pasted',
  );
  const viewer = await watch(drover, id);
  await viewer.sees('ready');
  const text = randomBytes(1_500_000).toString('base64');
  viewer.type(text);
  // Events keep their order, so this answer comes after the last piece was taken.
  await viewer.socket.emitWithAck('terminal:attach', { sessionId: id, cols: 120, rows: 32 });
  drover.write('scratch/go', '');
  await until('the program to end', () => viewer.exitCode === 0);
  expect(sha256(readFileSync(scratchFile('pasted')))).toBe(sha256(text));
  expect(viewer.socket.connected).toBe(true);
});

test('a program that never reads holds up no other, and its unread input has a limit', async () => {
  const deaf = await drover.session('stty raw -echo; echo ready; sleep 1000');
  const stuck = await watch(drover, deaf.id);
  await stuck.sees('ready');
  stuck.type('x'.repeat(500_000));

  const other = await watch(drover, (await drover.session()).id);
  other.type('echo $((6 * 7))\r');
  await other.sees('42');

  const text = 'x'.repeat(9_000_000);
  await drover.api.call('sessions.input', { id: deaf.id, text });
  expect(await refusal(drover.api.call('sessions.input', { id: deaf.id, text }))).toMatchObject({
    code: 'too_large',
    message: expect.stringContaining('16 MB of unread input'),
  });
  await drover.api.call('sessions.kill', { id: deaf.id });
});

test('whoever typed last sets the size, and watching changes nothing', async () => {
  const { id } = await drover.session('while read name; do echo "$name $(stty size)"; done');
  const desktop = await watch(drover, id, 160, 40);
  desktop.type('first\r');
  await desktop.sees('first 40 160');

  const phone = await watch(drover, id, 45, 20);
  phone.emit('terminal:resize', { cols: 44, rows: 20 });
  // Focus is not typing.
  phone.type('\x1b[I');
  await drover.api.call('sessions.input', { id, text: 'watched\r' });
  await phone.sees('watched 40 160');
  expect(phone.terminal.cols).toBe(160);

  phone.type('phone\r');
  await desktop.sees('phone 20 44');
  desktop.type('back\r');
  await phone.sees('back 40 160');
});

test.each([0, 2])('each query gets one answer with %i viewers, and none on a later attach', async (count) => {
  const file = `answers-${count}`;
  const { id } = await drover.session(
    String.raw`stty raw -echo; echo ready; head -c 1 >/dev/null; printf '\e[c\e[6n\e]11;?\a asked'; cat > ${file}`,
  );
  await drover.sees(id, 'ready');
  const viewers = await Promise.all(Array.from({ length: count }, () => watch(drover, id)));
  await drover.api.call('sessions.input', { id, text: '.' });
  await drover.sees(id, 'asked');
  viewers.push(await watch(drover, id));
  for (const viewer of viewers) {
    await viewer.sees('asked');
    // Behind any answer of its own.
    viewer.type('!');
  }
  const read = () => readFileSync(scratchFile(file), 'latin1');
  await until('every viewer to have typed', () => read().split('!').length > viewers.length);
  expect(read()).toMatch(/^\x1b\[\?[\d;]+c\x1b\[\d+;\d+R\x1b\]11;rgb:[\da-f/]+(\x07|\x1b\\)!+$/);
});

test('a viewer that attaches late gets the modes that the program set long before', async () => {
  const { id } = await drover.session(
    String.raw`printf '\e[?1049h\e[?1002h\e[?1006h\e[?2004h\e[?1h'; seq 200000; read`,
  );
  await drover.sees(id, '200000');
  const { terminal } = await watch(drover, id);
  expect(terminal.buffer.active.type).toBe('alternate');
  expect(terminal.modes).toMatchObject({
    mouseTrackingMode: 'drag',
    bracketedPasteMode: true,
    applicationCursorKeysMode: true,
  });
});

test('a sleeping viewer is sent next to nothing of a flood, and catches up when it wakes', async () => {
  const { id } = await drover.session();
  const [fast, asleep] = [await watch(drover, id), await watch(drover, id)];
  await asleep.sees('$');
  asleep.sleep();
  fast.type('seq 2000000; yes flood\r');
  await fast.sees('flood\nflood');
  fast.type('\x03');
  await fast.sees(/\$$/);
  fast.type('echo $((6 * 7))\r');
  await fast.sees('42');
  expect((await drover.log(id)).length).toBeGreaterThan(15_000_000);
  expect(asleep.receivedLength).toBeLessThan(200_000);

  asleep.wake();
  await asleep.sees('42');
  await until('its scrollback', () => asleep.lines().length > 10_000);
  expect(asleep.screen()).toBe(await drover.screen(id));
});

test('the last line of a program that prints a lot and exits is on the screen and in the log', async () => {
  for (let round = 0; round < 5; round++) {
    const { id } = await drover.session('stty -echo; echo ready; read; seq 100000; printf last; exit 7');
    const viewer = await watch(drover, id);
    await viewer.sees('ready');
    viewer.type('\r');
    await until('the exit', () => viewer.exitCode !== undefined);
    expect(viewer.exitCode).toBe(7);
    expect(viewer.screen()).toMatch(/100000\nlast$/);
    const numbers = Array.from({ length: 100_000 }, (_, index) => `${index + 1}\r\n`).join('');
    expect(sha256(await drover.log(id))).toBe(sha256(`ready\r\n${numbers}last`));

    const later = await watch(drover, id);
    await until('the exit', () => later.exitCode === 7);
    expect(later.screen()).toBe(viewer.screen());
  }
});

test('bad payloads are answered with an error, and the socket goes on', async () => {
  const { id } = await drover.session('cat');
  const viewer = await watch(drover, id);
  const attach = (payload) => viewer.socket.emitWithAck('terminal:attach', payload);
  expect(await attach({ sessionId: 'nobody', cols: 80, rows: 24 })).toMatchObject({
    error: { code: 'not_found' },
  });
  for (const payload of [null, 'text', { sessionId: id, cols: 1e9, rows: 24 }])
    expect(await attach(payload)).toMatchObject({ error: { code: 'invalid_input' } });

  viewer.emit('terminal:input', { data: 'x'.repeat(65_537) });
  viewer.emit('terminal:input', { data: 5 });
  viewer.emit('terminal:input', { sessionId: 'nobody', data: 'x' });
  viewer.emit('terminal:input', { data: Buffer.from('bytes too') });
  await viewer.sees('bytes too');
  expect(viewer.errors.map(({ code }) => code)).toEqual(['invalid_input', 'invalid_input', 'conflict']);
});

test('events reach the socket as they are stored', async () => {
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  onTestFinished(() => void socket.close());
  const events = [];
  socket.on('event', (event) => events.push(event));
  const { id } = await drover.session('exit 3');
  const exited = await until('the event', () =>
    events.find(({ type, sessionId }) => type === 'session.exited' && sessionId === id),
  );
  expect(exited.data.exitCode).toBe(3);
});

test('a viewer that asks for the screen first gets its scrollback afterwards', async () => {
  const { id } = await drover.session('seq -f "line %g" 5000; read');
  await drover.sees(id, 'line 5000');
  const socket = await openSocket(drover.url, { auth: { token: drover.token } });
  const snapshots = [];
  socket.on('terminal:snapshot', ({ data }) => {
    snapshots.push([data.includes('line 5000'), data.includes('line 17')]);
    socket.emit('terminal:ack', { sessionId: id, length: data.length });
  });
  socket.emit('terminal:attach', { sessionId: id, cols: 120, rows: 32, screenFirst: true });
  await expect
    .poll(() => snapshots)
    .toEqual([
      [true, false],
      [true, true],
    ]);
  socket.close();
});

test('a handshake can ask for screens, and close the socket that it replaces', async () => {
  const { id } = await drover.session('echo hello; read');
  await drover.sees(id, 'hello');
  const old = await openSocket(drover.url, { auth: { token: drover.token } });
  const attach = ['nobody', id].map((sessionId) => ({ sessionId, cols: 120, rows: 32, screenFirst: true }));
  const socket = io(drover.url, { auth: { token: drover.token, replaces: old.id, attach }, forceNew: true });
  onTestFinished(() => void socket.close());
  const snapshot = await new Promise((resolve) => socket.once('terminal:snapshot', resolve));
  expect(snapshot).toMatchObject({ sessionId: id, data: expect.stringContaining('hello') });
  await until('the old socket to close', () => old.disconnected);
});
