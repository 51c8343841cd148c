// The inbox and push, from a program's output to a decrypted message on a device.
import { statSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPushService } from '@/e2e/support/push-service';
import { addUser, apiWith, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { newProject, playAgent } from '@/e2e/support/workspaces';

const drover = useDrover();
const { call } = drover.api;
let service;
let phone;
let startAgent;

async function addDevice() {
  const api = apiWith(drover, await drover.logIn());
  const device = service.addDevice((await api.call('push.key', {})).publicKey);
  await api.call('push.subscribe', device.subscription);
  return Object.assign(device, { api });
}

beforeAll(async () => {
  service = await startPushService();
  phone = await addDevice();
  startAgent = playAgent(drover);
});
afterAll(() => service.close());

const status = (state, message = '') =>
  `printf '\\e]7501;state=${state}:msg=${Buffer.from(message).toString('base64')}\\a'`;
const ask = (question) => `${status('blocked', question)}; read; ${status('working')}; read`;
const enter = ({ id }) => call('sessions.input', { id, text: '\r' });
const itemsOf = async ({ id }) => (await call('inbox.list', {})).items.filter(({ url }) => url.endsWith(id));
const kindsOf = async (subject) => (await itemsOf(subject)).map(({ kind, body }) => `${kind}: ${body}`);
const pushesOf = ({ id }, device = phone) => device.messages.filter(({ url }) => url.endsWith(id));
const itemOf = async (subject) => until('an item', async () => (await itemsOf(subject))[0]);

/** Pushes go out in order, so whatever was due before this one has gone by now. */
async function untilAllIsPushed() {
  const marker = await drover.session('exit 1');
  await until('a push', () => pushesOf(marker).length > 0);
}

test('a question reaches the inbox and the phone, encrypted, and goes when it is answered', async () => {
  const session = await drover.session(ask('May I delete <b>it</b>?'), { name: 'Tidy up' });
  const { id } = await itemOf(session);
  const url = `/sessions/${session.id}`;
  await expect
    .poll(() => pushesOf(session))
    .toEqual([{ id, url, tag: url, count: 1, title: 'Tidy up · scratch', body: 'May I delete <b>it</b>?' }]);
  const [{ headers, body }] = phone.requests;
  expect(JSON.stringify(headers) + body.toString('latin1')).not.toMatch(new RegExp(`delete|${session.id}`));

  await call('inbox.markSeen', { ids: [id] });
  expect(await itemsOf(session)).toMatchObject([{ seenAt: expect.any(String) }]);
  await enter(session);
  await expect.poll(() => itemsOf(session)).toEqual([]);
});

test('a finished turn and failures are told; a start, a kill and the end of a shell are not', async () => {
  const main = await newProject(drover, { 'drover.toml': 'setup = "exit 7"' });
  const [fresh, prompted] = [await startAgent(main.id), await startAgent(main.id)];
  await drover.becomes(fresh.id, { activity: 'idle' });
  await call('sessions.prompt', { id: prompted.id, text: 'true' });
  const killed = await drover.session("trap 'exit 1' TERM HUP; echo up; while :; do sleep 0.1; done");
  await drover.sees(killed.id, 'up');
  await call('sessions.kill', { id: killed.id });
  const shell = await drover.session();
  await call('sessions.input', { id: shell.id, text: 'exit 3\r' });
  await drover.becomes(shell.id, { exitCode: 3 });
  const work = await main.start();
  const held = await startAgent(work.id);
  await drover.becomes(held.id, { activity: 'waiting' });
  const failed = await drover.session('exit 2');

  await expect.poll(() => kindsOf(failed)).toEqual(['failed: It failed with exit code 2.']);
  await expect.poll(() => kindsOf(prompted)).toEqual(['finished: It has finished its turn.']);
  expect(await kindsOf(work)).toEqual([
    'failed: It could not be prepared: `exit 7` failed with exit code 7.',
  ]);
  for (const quiet of [fresh, killed, shell, held]) expect(await kindsOf(quiet)).toEqual([]);

  await call('inbox.markSeen', { ids: [(await itemOf(prompted)).id] });
  await call('sessions.archive', { id: failed.id });
  await work.call('workspaces.archive');
  await expect.poll(async () => (await call('inbox.list', {})).items).toEqual([]);
});

test('what the user has seen, or has turned down, is not pushed', async () => {
  const [quiet, muted] = [await newProject(drover), await newProject(drover)];
  const notifyByProject = {
    [quiet.projectId]: { waiting: 'inbox' },
    [muted.projectId]: { waiting: 'off', finished: 'inbox' },
  };
  await call('preferences.update', { notifyByProject });
  expect(await call('preferences.update', { notify: { finished: 'off' } })).toMatchObject({
    notifyByProject,
  });
  const start = (script, { id }) => drover.session(script, { workspaceId: id });
  const sessions = [
    await start(ask('A?'), quiet),
    await start(ask('B?'), muted),
    await start('true', quiet),
    await start('true', muted),
  ];
  const seen = await drover.session(ask('C?'));
  await call('inbox.markSeen', { ids: [(await itemOf(seen)).id] });

  await untilAllIsPushed();
  expect(await Promise.all(sessions.map(kindsOf))).toEqual([
    ['waiting: A?'],
    [],
    [],
    ['finished: It has ended.'],
  ]);
  expect([...sessions, seen].flatMap((session) => pushesOf(session))).toEqual([]);
  await call('preferences.update', { notify: {} });
});

test('the same question is pushed once, until the user has dealt with it', async () => {
  const gate = drover.write('gate', '');
  const again = `until [ -s ${gate} ]; do sleep 0.05; done; ${status('working')}; sleep 0.1`;
  const session = await drover.session(
    `${status('blocked', 'Go?')}; ${again}; ${status('blocked', 'Go?')}; read; ${status('working')}; sleep 0.1; ${ask('Go?')}`,
  );
  const first = await itemOf(session);
  await expect.poll(() => pushesOf(session)).toHaveLength(1);
  drover.write('gate', 'open');
  await until('the question again', async () => (await itemOf(session)).id !== first.id);
  await untilAllIsPushed();
  expect(pushesOf(session)).toHaveLength(1);
  await enter(session);
  await expect.poll(() => pushesOf(session)).toHaveLength(2);
});

test('what happens while the server is away is told once, and much at once as one message', async () => {
  await call('inbox.dismiss', { ids: (await call('inbox.list', {})).items.map(({ id }) => id) });
  const gate = drover.write('away', '');
  const sessions = [];
  for (const name of ['a', 'b', 'c', 'd'])
    sessions.push(
      await drover.session(
        `until [ -s ${gate} ]; do sleep 0.05; done; ${status('blocked', '🐑'.repeat(500))}; echo >> ${gate}; read`,
        { name: name + '🐑'.repeat(49) },
      ),
    );
  await drover.killServer();
  const from = phone.messages.length;
  drover.write('away', '\n');
  await until('all to have asked', () => statSync(gate).size === 5);
  await drover.serve();
  await expect
    .poll(() => phone.messages.slice(from))
    .toMatchObject([{ title: '4 things need you', url: '/inbox', count: 4 }]);
  expect((await call('inbox.list', {})).items).toHaveLength(4);

  const { api } = await addUser(drover, 'stranger', 'member');
  await api.call('inbox.dismiss', { ids: [(await itemOf(sessions[0])).id] });
  expect([(await api.call('inbox.list', {})).items, (await itemsOf(sessions[0])).length]).toEqual([[], 1]);
});

describe('push', () => {
  const pushOf = async ({ api }) =>
    (await api.call('devices.list', {})).items.find((one) => one.isCurrent).push;

  test('is tried again, dropped when dead, and ends with its device', async () => {
    const [busy, dead, revoked] = [await addDevice(), await addDevice(), await addDevice()];
    busy.refusals.push(429, 503);
    dead.refusals.push(410);
    await revoked.api.call('auth.logout', {});
    const session = await drover.session(ask('🐑'.repeat(510)), { name: '🐑'.repeat(50) });
    await expect.poll(() => pushesOf(session, busy)).toMatchObject([{ body: `${'🐑'.repeat(499)}…` }]);
    await expect.poll(() => pushOf(dead)).toBeNull();
    expect([busy, dead, revoked].map(({ requests }) => requests.length)).toEqual([3, 1, 0]);
  });

  test('a test says what is wrong, and so does the list of devices', async () => {
    const device = await addDevice();
    device.refusals.push(403);
    expect((await refusal(device.api.call('push.test', {}))).message).toContain('answered 403');
    expect((await pushOf(device)).problem).toContain('answered 403');
    await device.api.call('push.test', {});
    expect([device.messages.length, await pushOf(device)]).toEqual([1, { problem: null }]);
    await device.api.call('push.unsubscribe', {});
    expect((await refusal(device.api.call('push.test', {}))).message).toContain('gets no push');
  });

  test('a subscription needs real keys, and plain HTTP is for those who have a shell anyway', async () => {
    const { endpoint, keys } = phone.subscription;
    const { api } = await addUser(drover, 'onlooker', 'viewer');
    expect((await refusal(api.call('push.subscribe', { endpoint, keys }))).message).toContain(
      'not an https URL',
    );
    const broken = { endpoint, keys: { ...keys, p256dh: 'A'.repeat(87) } };
    expect((await refusal(call('push.subscribe', broken))).message).toContain('keys are not valid');
  });
});
