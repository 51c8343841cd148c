import { once } from 'node:events';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { overHttp } from '@/e2e/support/mcp';
import { addUser, apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';
import { PERMISSIONS } from '@/lib/permissions';

const drover = useDrover();
const { call } = drover.api;
let session, ann;

beforeAll(async () => {
  [session, ann] = await Promise.all([drover.session('cat'), addUser(drover, 'ann', 'member')]);
});

async function makeKey(fields = {}, by = call) {
  const made = await by('keys.create', { name: 'CI', ...fields });
  return { ...made, call: apiWith(drover, made.key).call };
}

/** Opens all that can stay open. `closed` gives the wait's refusal once the rest has ended too. */
async function openAll(key) {
  const wait = refusal(apiWith(drover, key).call('driving.wait', { ids: [session.id], pattern: 'never' }));
  const socket = await openSocket(drover.url, { auth: { token: key } });
  const stream = await drover.fetch('/events/stream', { headers: { authorization: `Bearer ${key}` } });
  expect(stream.status).toBe(200);
  const all = Promise.all([wait, once(socket, 'disconnect'), stream.text().catch(() => '')]);
  return { socket, closed: all.then(([refused]) => refused) };
}

test('a key is shown once, stored as a hash, named in events, and its use noted once a minute', async () => {
  const key = await makeKey({ preset: 'work' });
  expect(key.key).toMatch(/^drv_[0-9a-f]{48}$/);
  expect(key).toMatchObject({ status: 'active', lastUsedAt: null, prefix: key.key.slice(0, 10) });
  expect(Math.round((Date.parse(key.expiresAt) - Date.now()) / 86_400_000)).toBe(90);
  await key.call('sessions.update', { id: session.id, name: 'Renamed' });
  const [event] = (await call('events.list', { include: 'session.updated' })).items;
  expect(event.actor.name).toBe('admin (key CI)');

  const lastUse = async () => (await call('keys.list', {})).items[0].lastUsedAt;
  const first = await until('its last use', lastUse);
  await key.call('sessions.list', {});
  await key.call('sessions.list', {});
  expect(await lastUse()).toBe(first);
  const stored = await inDatabase(drover, (sql) => Promise.all([sql`table api_keys`, sql`table events`]));
  expect(JSON.stringify([stored, await call('keys.list', {})])).not.toContain(key.key.slice(10));
});

test("it has its own permissions, within its owner's role as that is now", async () => {
  const reader = await makeKey();
  expect(await refusal(reader.call('sessions.kill', { id: session.id }))).toMatchObject({
    code: 'forbidden',
    message: 'This API key lacks the permission sessions:write.',
  });
  expect((await refusal(makeKey({ preset: 'metrics' }, ann.api.call))).message).toContain('metrics:read');
  expect((await refusal(makeKey({ permissions: [] }))).code).toBe('invalid_input');
  expect((await refusal(makeKey({ expiresAt: '2001-01-01T00:00:00Z' }))).message).toContain('future');

  const hers = await makeKey({ permissions: ['projects:write', 'projects:read'] }, ann.api.call);
  await hers.call('folders.list', {});
  await call('users.update', { id: 'ann', role: 'viewer' });
  expect((await refusal(hers.call('folders.list', {}))).code).toBe('forbidden');
  await call('users.update', { id: 'ann', role: 'member' });
  await hers.call('folders.list', {});
});

test('a key for one project reaches no other', async () => {
  const { id: projectId } = await drover.project('other');
  const key = await makeKey({ preset: 'work', projectId });
  expect((await key.call('projects.list', {})).items.map(({ id }) => id)).toEqual([projectId]);
  expect((await refusal(key.call('sessions.get', { id: session.id }))).code).toBe('not_found');
  expect((await refusal(makeKey({ projectId, permissions: ['webhooks:write'] }))).message).toContain(
    'beyond',
  );
  expect((await refusal(makeKey({ projectId }, ann.api.call))).code).toBe('not_found');
});

test('a key with every permission makes no credential', async () => {
  const key = await makeKey({ permissions: [...PERMISSIONS] });
  const password = 'a new password';
  const attempts = {
    'keys.create': { name: 'More' },
    'keys.rotate': { id: key.id },
    'keys.resume': { id: key.id },
    'auth.resetPassword': { password },
    'auth.changePassword': { currentPassword: PASSWORD, newPassword: password },
    'auth.createRecoveryKey': { password: PASSWORD },
    'devices.createCode': {},
    'users.create': { username: 'mine', password },
    'users.update': { id: 'ann', password },
    'invitations.create': {},
  };
  for (const [name, input] of Object.entries(attempts))
    expect([name, (await refusal(key.call(name, input))).code]).toEqual([name, 'forbidden']);
  expect((await key.call('users.list', {})).items).toHaveLength(2);
});

test('a socket hears events only with events:read', async () => {
  const heard = await Promise.all(
    [['sessions:read'], ['events:read']].map(async (permissions) => {
      const socket = await openSocket(drover.url, { auth: { token: (await makeKey({ permissions })).key } });
      onTestFinished(() => void socket.close());
      const types = [];
      return { socket: socket.on('event', ({ type }) => types.push(type)), types };
    }),
  );
  await call('sessions.update', { id: session.id, name: 'Again' });
  await Promise.all(heard.map(({ socket }) => socket.emitWithAck('probe')));
  expect(heard.map(({ types }) => types.includes('session.updated'))).toEqual([false, true]);
});

test.each([
  ['keys.suspend', 'is suspended'],
  ['keys.revoke', 'has been revoked'],
  ['keys.rotate', 'has been replaced by a rotation'],
])('%s closes its socket, stream and wait', async (action, reason) => {
  const key = await makeKey();
  const { closed } = await openAll(key.key);
  await call(action, { id: key.id });
  const refused = { code: 'unauthenticated', message: `This API key ${reason}.` };
  expect(await closed).toMatchObject(refused);
  expect(await refusal(key.call('sessions.list', {}))).toMatchObject(refused);
});

test('so do its expiry, and the end of an overlap; a rotation renews it', async () => {
  const rotated = await makeKey();
  const old = await openAll(rotated.key);
  await call('keys.rotate', { id: rotated.id, overlapSeconds: 600 });
  await rotated.call('sessions.list', {});
  await old.socket.emitWithAck('probe');
  const next = await openAll((await call('keys.rotate', { id: rotated.id })).key);
  await call('keys.rotate', { id: rotated.id, overlapSeconds: 1 });

  let expiring, open;
  // On a busy machine it may expire before all is open.
  for (let lifeMs = 700; !open && lifeMs < 30_000; lifeMs *= 2) {
    const expiresAt = new Date(Date.now() + lifeMs).toISOString();
    open = await makeKey({ expiresAt })
      .then((made) => openAll((expiring = made).key))
      .catch(() => undefined);
  }
  expect((await open.closed).message).toBe('This API key has expired.');
  expect((await next.closed).message).toContain('replaced');
  expect((await old.closed).code).toBe('unauthenticated');

  expect((await call('keys.list', {})).items[0].status).toBe('expired');
  const renewed = await call('keys.rotate', { id: expiring.id, days: 0, overlapSeconds: 60 });
  expect(renewed).toMatchObject({ status: 'active', expiresAt: null, previousUntil: null });
  await apiWith(drover, renewed.key).call('sessions.list', {});
  expect((await refusal(expiring.call('sessions.list', {}))).code).toBe('unauthenticated');
});

test("an admin sees and stops anyone's key, but gets no secret of it", async () => {
  const { id, call: byKey } = await makeKey({}, ann.api.call);
  expect((await call('keys.list', { all: true })).items[0]).toMatchObject({ id, username: 'ann' });
  expect((await refusal(ann.api.call('keys.list', { all: true }))).code).toBe('forbidden');
  expect((await refusal(call('keys.rotate', { id }))).message).toBe('Only ann can do this.');
  await call('keys.suspend', { id });
  await ann.api.call('keys.suspend', { id });
  expect((await refusal(ann.api.call('keys.resume', { id }))).message).toContain('An admin has suspended');
  await call('keys.resume', { id });
  await byKey('sessions.list', {});
  await call('users.update', { id: 'ann', disabled: true });
  expect((await refusal(byKey('sessions.list', {}))).message).toContain('disabled');
});

test('it works for MCP and for `drover login`', async () => {
  const { key } = await makeKey();
  expect((await (await overHttp(drover, key)).raw('list_sessions')).text).toContain(session.id);
  const login = await drover.cli(['login', drover.url, '--key', '--name', 'desk'], { input: `${key}\r\n` });
  expect(login.stdout).toContain('Logged in as admin');
  expect((await drover.cli(['kill', session.id, '--server', 'desk'])).stderr).toContain('This API key lacks');
});
