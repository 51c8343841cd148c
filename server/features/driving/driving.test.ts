// Real programs, driven through the API. The tests run side by side, since each waits for its program to be quiet.
import { beforeAll, describe, expect, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { addEchoAgent, sessionWithToken } from '@/e2e/support/tokens';
import { TestViewer } from '@/e2e/support/viewer';

const drover = useDrover();
const { call } = drover.api;
beforeAll(() => addEchoAgent(drover));

const ECHO = 'stty -echo; echo ready; while read -r line; do echo "got: $line"; done';
const send = ({ id }, text, more = {}) => call('driving.send', { id, text, ...more });
const wait = ({ id }, more = {}) => call('driving.wait', { ids: [id], timeoutSeconds: 45, ...more });
const read = ({ id }, more = {}) => call('driving.read', { id, cursor: '0', ...more });
const got = async (session) => (await read(session)).text.match(/(?<=^got: ).*/gm);
const inputs = async ({ id }) => (await call('inputs.list', { id })).items;

async function start(script, fields = {}) {
  const session = await drover.session(script, fields);
  await wait(session, { pattern: '^ready' });
  return session;
}

describe.concurrent('driving', () => {
  test('text and keys arrive as typed, and arrows follow the mode that the program has set', async () => {
    const dump = (count) => `head -c ${count} | od -An -c | tr -s ' '; printf '\\r'`;
    const session = await start(
      `stty raw -echo; printf 'ready\\r\\n'; ${dump(9)}; printf '\\e[?1hagain\\r\\n'; ${dump(3)}`,
    );
    await send(session, 'a\r\nb', { keys: ['up', 'ctrl-c', 'tab'] });
    await wait(session, { pattern: '^again' });
    await send(session, undefined, { keys: ['up'] });
    expect(await wait(session)).toMatchObject({
      outcome: 'done',
      items: [{ reason: 'exit', session: { exitCode: 0 } }],
    });
    expect(await read(session)).toMatchObject({
      text: 'ready\n a \\r b \\r 033 [ A 003 \\t\nagain\n 033 O A\n',
      ended: true,
    });
    expect((await refusal(send(session, 'late'))).code).toBe('session_not_running');
    expect((await refusal(send(session, 'late', { queue: true }))).code).toBe('session_not_running');
    expect((await refusal(send(session, '', { keys: ['entr'] }))).message).toContain('There are enter, tab');
    expect((await refusal(send(session, undefined))).message).toBe('There is nothing to send.');
  });

  test('a reader gets each line once, without colours, and can wait for the next', async () => {
    const session = await start(
      `stty -echo; printf '\\e[32mready\\e[m\\n'; read; printf '1%%\\r99%%\\n'; read`,
    );
    const first = await read(session);
    expect(first).toMatchObject({ text: 'ready\n', hasMore: false, skipped: false, ended: false });
    expect((await read(session, { cursor: first.cursor, waitSeconds: 0.05 })).text).toBe('');
    const next = read(session, { cursor: first.cursor, waitSeconds: 45 });
    await send(session, '');
    const { text, cursor } = await next;
    expect(text).toBe('99%\n');
    const last = read(session, { cursor, waitSeconds: 45 });
    await send(session, '');
    expect(await last).toMatchObject({ text: '', ended: true });
  });

  test('a pattern is sought since the last input, from a cursor, or on the screen', async () => {
    const session = await start(ECHO);
    await send(session, 'one');
    await drover.sees(session.id, 'got: one');
    const [{ match, cursor }] = (await wait(session, { pattern: '^GOT: \\w+$', ignoreCase: true })).items;
    expect(match).toBe('got: one');
    await send(session, 'two');
    await wait(session, { pattern: 'two' });
    const outcomeOf = async (more) => (await wait(session, { timeoutSeconds: 0, ...more })).outcome;
    expect(await outcomeOf({ pattern: 'one' })).toBe('timeout');
    expect(await outcomeOf({ pattern: 'one', cursor })).toBe('timeout');
    expect(await outcomeOf({ pattern: 'one\\ngot: two', cursor: '0' })).toBe('done');
    expect(await outcomeOf({ pattern: 'one', onScreen: true })).toBe('done');

    await send(session, 'three', { queue: true });
    expect((await wait(session, { pattern: '^got' })).items[0].match).toBe('got: three');

    const hopeless = wait(session, { pattern: 'never' });
    await send(session, undefined, { keys: ['ctrl-d'] });
    expect(await hopeless).toMatchObject({ outcome: 'ended', items: [{ reason: 'exit', match: null }] });
  });

  test('a pattern is found in a flood and after the end; a bad or endless one is refused', async () => {
    const session = await drover.session(`seq 200000; echo ${'a'.repeat(50)}!`);
    expect((await wait(session, { pattern: '^123456$' })).items[0].match).toBe('123456');
    await wait(session);
    expect((await wait(session, { pattern: '^199999$' })).outcome).toBe('done');
    expect((await refusal(wait(session, { pattern: '(' }))).hint).toContain('backslash');
    expect((await refusal(wait(session, { pattern: '^(a+)+$' }))).message).toContain('too long');
    expect((await refusal(wait(session, { pattern: 'x', until: 'exit' }))).code).toBe('invalid_input');
  });

  test('idle means idle after the last input, and after the queue', async () => {
    const session = await start(
      'stty -echo; echo ready; while read -r line; do sleep 0.5; echo "got: $line"; done',
    );
    expect((await wait(session, { until: 'idle' })).items).toMatchObject([
      { reason: 'idle', session: { activity: 'idle' } },
    ]);
    await send(session, 'now');
    await send(session, 'later', { queue: true });
    await wait(session, { until: 'idle' });
    expect(await got(session)).toEqual(['now', 'later']);
  });

  test('queued inputs go by priority; one can be taken back, and override drops the rest', async () => {
    const agent = await sessionWithToken(drover, { agent: 'echo' });
    await send(agent, 'Work');
    await send(agent, 'dropped', { queue: true });
    expect(await send(agent, 'first in', { queue: true, override: true })).toMatchObject({
      status: 'queued',
      dropped: 1,
    });
    const { inputId } = await send(agent, 'taken back', { priority: 9 });
    await send(agent, 'last', { priority: -1 });
    await send(agent, 'urgent', { priority: 5 });
    await call('inputs.cancel', { id: agent.id, inputId });
    expect((await inputs(agent)).map(({ text }) => text)).toEqual(['urgent', 'first in', 'last']);

    await send(agent, undefined, { keys: ['enter'] });
    expect((await wait(agent)).items[0].reason).toBe('idle');
    expect(await got(agent)).toEqual(['Work', 'urgent', 'first in', 'last']);
    expect((await refusal(call('inputs.cancel', { id: agent.id, inputId }))).code).toBe('not_found');
  });

  test("only a person answers an agent's question, and its queue waits meanwhile", async () => {
    const [agent, other] = await Promise.all([
      sessionWithToken(drover, { agent: 'echo' }),
      sessionWithToken(drover),
    ]);
    const { id } = agent;
    await other.call('driving.send', { id, text: 'Ask' });
    await other.call('driving.send', { id, text: 'y', queue: true });
    expect((await other.call('driving.wait', { ids: [id] })).items[0].reason).toBe('waiting');
    for (const attempt of [
      () => other.call('driving.send', { id, text: 'y' }),
      () => other.call('sessions.input', { id, text: 'y\r' }),
      () => other.call('sessions.input', { id, keys: ['enter'] }),
      () => other.call('sessions.prompt', { id, text: 'y', answer: true }),
    ])
      expect((await refusal(attempt())).code).toBe('forbidden');
    const viewer = await TestViewer.attach({ url: drover.url, token: other.token }, id);
    const refused = new Promise((resolve) => viewer.socket.once('terminal:error', resolve));
    viewer.type('y\r');
    expect(await refused).toMatchObject({ error: { code: 'forbidden' } });
    viewer.close();

    await send(agent, 'no');
    await wait(agent);
    expect((await read(agent)).text).toContain('got: Ask\nanswer: no\ngot: y\n');
  });

  test('what is queued when a session ends is kept, and never reaches its next run', async () => {
    const agent = await sessionWithToken(drover, { agent: 'echo' });
    await send(agent, 'Work');
    await send(agent, 'stale', { queue: true });
    await call('sessions.restart', { id: agent.id });
    await send(agent, 'fresh', { queue: true });
    await wait(agent);
    expect(await got(agent)).toEqual(['Work', 'fresh']);
    expect(await inputs(agent)).toMatchObject([{ text: 'stale', problem: expect.stringContaining('ended') }]);
  });

  test('a tag is sent to, waited for and ended, all or any, but never the session that asks', async () => {
    const tags = ['crew'];
    const [quick, slow, boss] = await Promise.all([
      start('echo ready; read; exit 3', { tags }),
      start(ECHO, { tags }),
      sessionWithToken(drover, { tags }),
    ]);
    const reasons = ({ outcome, items }) => [
      outcome,
      ...[quick, slow].map(({ id }) => items.find(({ session }) => session.id === id).reason),
      items.length,
    ];
    const any = boss.call('driving.wait', { tag: 'crew', mode: 'any' });
    const { items } = await boss.call('driving.broadcast', { tag: 'crew', text: 'go' });
    expect(items.map(({ error }) => error)).toEqual([null, null]);
    expect(reasons(await any)).toEqual(['done', 'exit', null, 2]);
    expect(reasons(await boss.call('driving.wait', { tag: 'crew', timeoutSeconds: 0.05 }))).toEqual([
      'timeout',
      'exit',
      null,
      2,
    ]);
    expect(
      (await boss.call('driving.wait', { tag: 'crew', running: true, timeoutSeconds: 0 })).items,
    ).toHaveLength(1);
    const all = boss.call('driving.wait', { tag: 'crew' });
    expect((await boss.call('driving.killTagged', { tag: 'crew' })).items).toMatchObject([
      { sessionId: slow.id },
    ]);
    expect(reasons(await all)).toEqual(['done', 'exit', 'exit', 2]);
    expect(await refusal(call('driving.wait', { tag: 'crow' }))).toMatchObject({
      code: 'not_found',
      hint: 'There are crew.',
    });
  });

  test('a wait ends with the session whose token it has', async () => {
    const [waiter, target] = await Promise.all([sessionWithToken(drover), start(ECHO)]);
    const waiting = refusal(waiter.call('driving.wait', { ids: [target.id], timeoutSeconds: 3600 }));
    await call('sessions.kill', { id: waiter.id });
    expect((await waiting).code).toBe('unauthenticated');
  });

  test('a prompt is never given to a shell', async () => {
    expect((await refusal(drover.session(undefined, { prompt: 'Look > file' }))).message).toContain(
      'needs an agent',
    );
  });

  test('metadata is set and taken away key by key', async () => {
    const { id } = await drover.session('true', { metadata: { ticket: '41', role: 'tester' } });
    const { metadata } = await call('sessions.update', { id, metadata: { role: null, note: '<b>é</b>' } });
    expect(metadata).toEqual({ ticket: '41', note: '<b>é</b>' });
    const many = Object.fromEntries(Array.from({ length: 49 }, (_, n) => [`k${n}`, '']));
    expect((await refusal(call('sessions.update', { id, metadata: many }))).code).toBe('limit_reached');
  });
});

test('a queue outlives the server, and what was being typed is typed once', async () => {
  const agent = await sessionWithToken(drover, { agent: 'echo' });
  await send(agent, 'Work');
  for (const text of ['one', 'two']) await send(agent, text, { queue: true });
  await send(agent, undefined, { keys: ['enter'] });
  await drover.sees(agent.id, 'answer:');
  await drover.killServer();
  await drover.serve();
  await wait(agent);
  expect(await got(agent)).toEqual(['Work', 'one', 'two']);
});
