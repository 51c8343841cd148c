// Users, teams, invitations and sharing, through the API and real sockets.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { isAlive, PASSWORD } from '@/e2e/support/drover';
import { addUser, apiWith, inDatabase, refusal, useDrover, watch } from '@/e2e/support/suite';
import { sessionWithToken } from '@/e2e/support/tokens';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';

const drover = useDrover();
const { call } = drover.api;
const codeOf = async (attempt) => (await refusal(attempt)).code;
const stored = (table) =>
  inDatabase(drover, async (sql) => JSON.stringify(await sql`select * from ${sql(table)}`));

/** Resolves when the server has closed both a socket and a stream of this person's. */
async function connections({ token, api }) {
  const socket = await openSocket(drover.url, { auth: { token } });
  onTestFinished(() => void socket.close());
  const stream = await api.open('events.stream', {});
  return { socket, closed: Promise.all([once(socket, 'disconnect'), stream.text().catch(() => '')]) };
}

test('an invitation makes one user, in its team and role, however many race for it', async () => {
  const team = await call('teams.create', { name: 'Blue' });
  expect(await codeOf(call('teams.create', { name: 'BLUE' }))).toBe('conflict');
  const { code, url } = await call('invitations.create', { role: 'viewer', teamId: team.id });
  expect([url.endsWith(`/join#${code}`), (await stored('invitations')).includes(code)]).toEqual([
    true,
    false,
  ]);
  expect(await call('invitations.check', { code })).toEqual({ role: 'viewer', teamName: 'Blue' });
  const accept = (username) => call('invitations.accept', { code, username, password: PASSWORD });
  expect((await refusal(accept('Admin'))).message).toContain('is taken');

  const tries = await Promise.allSettled(['first', 'second'].map(accept));
  expect(tries.map(({ reason }) => reason?.code).sort()).toEqual(['not_found', undefined]);
  const { token } = tries.find(({ value }) => value).value;
  expect(await apiWith(drover, token).call('auth.me', {})).toMatchObject({
    role: 'viewer',
    teamName: 'Blue',
  });

  const [revoked, expired] = [await call('invitations.create', {}), await call('invitations.create', {})];
  await call('invitations.revoke', { id: revoked.id });
  await inDatabase(drover, (sql) => sql`update invitations set expires_at = now() - interval '1 second'`);
  for (const { code } of [revoked, expired])
    expect(await codeOf(call('invitations.check', { code }))).toBe('not_found');
});

test('a recovery key is stored as a hash, reads as it is copied from paper, and works once', async () => {
  await call('users.create', { username: 'forgetful', password: PASSWORD, role: 'member' });
  const api = apiWith(drover, await drover.logIn(PASSWORD, 'forgetful'));
  const { key } = await api.call('auth.createRecoveryKey', { password: PASSWORD });
  expect((await stored('users')) + (await stored('events'))).not.toContain(key.slice(0, 9));
  const recover = (key, username = 'Forgetful') =>
    call('auth.recover', { username, key, newPassword: 'a new password' });
  expect(await codeOf(recover(key, 'admin'))).toBe('unauthenticated');
  const { token } = await recover(` ${key.toLowerCase().replaceAll('-', ' ').replaceAll('0', 'o')}\n`);
  expect(await apiWith(drover, token).call('auth.me', {})).toMatchObject({ hasRecoveryKey: false });
  expect([await codeOf(api.call('auth.me', {})), await codeOf(recover(key))]).toEqual([
    'unauthenticated',
    'unauthenticated',
  ]);
});

test("disabling a user closes their connections and their sessions' tokens; the last admin stays", async () => {
  const user = await addUser(drover, 'leaver', 'member');
  const { mainWorkspaceId: workspaceId } = await user.api.call('projects.create', {
    path: drover.repository('leaver'),
  });
  const { id } = await user.api.call('sessions.create', {
    workspaceId,
    command: ['sh', '-c', 'echo $DROVER_TOKEN; cat'],
    cols: 300,
  });
  const token = await until(
    'its token',
    async () => (await user.api.call('sessions.screen', { id })).lines[0],
  );
  const { closed } = await connections(user);
  await call('users.update', { id: 'leaver', disabled: true });
  await closed;
  expect(await codeOf(apiWith(drover, token).call('sessions.list', {}))).toBe('unauthenticated');
  expect((await refusal(drover.logIn(PASSWORD, 'leaver'))).message).toContain('disabled');
  await call('users.update', { id: 'leaver', disabled: false });
  expect((await apiWith(drover, token).call('sessions.list', {})).items).toHaveLength(1);

  const me = await call('auth.me', {});
  for (const change of [{ role: 'member' }, { disabled: true }])
    expect((await refusal(call('users.update', { id: me.id, ...change }))).message).toContain('last admin');
});

test('a team works in a shared project until the share or the membership ends', async () => {
  const [team, mate] = [await call('teams.create', { name: 'Red' }), await addUser(drover, 'mate', 'member')];
  await call('users.update', { id: 'mate', teamId: team.id });
  const { id: projectId, mainWorkspaceId: workspaceId } = await drover.project('shared');
  await call('variables.set', { scope: 'project', id: projectId, name: 'COLOUR', value: 'red' });
  const { socket, closed } = await connections(mate);
  const heard = [];
  socket.on('event', ({ type }) => heard.push(type));
  const share = await call('shares.set', { projectId, team: 'red', access: 'write' });
  expect((await mate.api.call('projects.list', {})).items).toMatchObject([
    { access: 'write', ownerName: 'admin' },
  ]);
  expect(await codeOf(mate.api.call('shares.set', { projectId, user: 'mate' }))).toBe('forbidden');

  const branch = await mate.api.call('workspaces.create', { projectId });
  const failing = await mate.api.call('sessions.create', {
    workspaceId: branch.id,
    command: ['sh', '-c', 'echo $COLOUR; exit 1'],
  });
  await drover.sees(failing.id, 'red');
  await expect
    .poll(async () => (await mate.api.call('inbox.list', {})).items)
    .toMatchObject([{ sessionId: failing.id }]);
  await expect.poll(() => heard).toEqual(expect.arrayContaining(['share.set', 'session.exited']));
  const theirs = await sessionWithToken(drover, { workspaceId }, mate.api);
  expect((await call('events.list', { projectId, actor: 'mate' })).items).toHaveLength(3);

  await call('users.update', { id: 'mate', teamId: null });
  await closed;
  for (const list of ['projects.list', 'sessions.list', 'inbox.list'])
    expect((await mate.api.call(list, {})).items).toEqual([]);
  expect((await mate.api.call('events.list', { projectId })).items).toEqual([]);
  expect(await codeOf(theirs.call('projects.get', { id: projectId }))).toBe('not_found');
  expect((await drover.get(theirs.id)).status).toBe('running');

  await call('users.update', { id: 'mate', teamId: team.id });
  await inDatabase(drover, (sql) => sql`update users set os_account = 'elsewhere' where id = 'mate'`);
  expect((await call('shares.list', { projectId })).items).toMatchObject([{ onlyView: ['mate'] }]);
  expect(await codeOf(mate.api.call('sessions.create', { workspaceId }))).toBe('forbidden');
  const again = await connections(mate);
  await call('shares.remove', { id: share.id });
  await again.closed;
});

test('a session is shared to watch or to type, and shows who is present', async () => {
  const guest = await addUser(drover, 'guest', 'member');
  const [{ id, projectId }, secret] = [await drover.session('cat'), await drover.session('cat')];
  const mine = await watch(drover, id);
  let people;
  mine.socket.on(
    'presence',
    (news) => (people = news.people.map(({ name, mayType }) => `${name} ${mayType}`)),
  );
  await call('shares.set', { projectId, sessionId: id, user: 'Guest' });
  expect((await guest.api.call('sessions.list', {})).items.map((one) => one.id)).toEqual([id]);
  expect(await codeOf(watch(guest, secret.id))).toBe('not_found');

  const watching = await watch(guest, id, 40, 10);
  await expect.poll(() => people).toEqual(['admin true', 'guest false']);
  watching.type('sneaked\r');
  await expect.poll(() => watching.errors).toMatchObject([{ code: 'forbidden' }]);
  await call('shares.set', { projectId, sessionId: id, user: 'guest', access: 'write' });
  await expect.poll(() => people).toEqual(['admin true']);

  (await watch(guest, id)).type('typed\r');
  expect(await drover.sees(id, 'typed')).not.toContain('sneaked');
  expect(await guest.api.call('shares.presence', { id })).toMatchObject({
    mayType: true,
    mayManage: false,
    ownerName: 'admin',
    seesProject: false,
  });
});

test('deleting a team says what goes, needs its name, honours protection, and leaves the folders', async () => {
  const [team, user] = [
    await call('teams.create', { name: 'Gone', protected: true }),
    await addUser(drover, 'goner', 'member'),
  ];
  await call('users.update', { id: 'goner', teamId: team.id, protected: true });
  const { id: projectId, path } = await user.api.call('projects.create', {
    path: drover.repository('doomed'),
  });
  await user.api.call('shares.set', { projectId, user: 'admin', access: 'write' });
  await user.api.call('queue.update', { paused: true });
  await user.api.call('tasks.create', { projectId, command: 'true' });
  await user.api.call('store.set', { projectId, key: 'k', value: 'v' });
  await user.api.call('standing.create', { projectId, name: 'Scribe', role: 'Keep the notes.' });
  const branch = await user.api.call('workspaces.create', { projectId });
  const session = await sessionWithToken(drover, { workspaceId: branch.id });
  const { pid } = await drover.get(session.id);
  const ours = await drover.project('ours');
  await call('shares.set', { projectId: ours.id, team: team.id, access: 'write' });
  const left = await user.api.call('sessions.create', {
    workspaceId: ours.mainWorkspaceId,
    command: ['cat'],
  });

  const remove = (confirm) => call('teams.delete', { id: team.id, confirm });
  expect(await call('teams.loss', { id: team.id })).toEqual({
    ...{ confirm: 'Gone', refusal: expect.stringContaining('Gone is protected'), users: ['goner'] },
    ...{
      projects: [{ name: 'doomed', path, isShared: true }],
      worktrees: [branch.path],
      sessions: 1,
      running: 2,
      tasks: 1,
      standingAgents: ['Scribe'],
    },
  });
  await call('teams.update', { id: team.id, protected: false });
  expect((await refusal(remove('Gone'))).message).toBe('goner is protected from deletion.');
  await call('users.update', { id: 'goner', protected: false });
  expect(await codeOf(remove('gone'))).toBe('invalid_input');
  await user.api.call('auth.me', {});

  await remove('Gone');
  expect([path, branch.path, join(drover.dataDir, 'sessions', session.id)].map(existsSync)).toEqual([
    true,
    true,
    false,
  ]);
  expect(isAlive(pid)).toBe(false);
  for (const table of ['users', 'projects', 'sessions', 'tasks', 'store_entries'])
    expect(await stored(table)).not.toMatch(new RegExp(`goner|${projectId}`));
  expect((await drover.get(left.id)).status).toBe('exited');
  const me = await call('auth.me', {});
  expect((await refusal(call('users.delete', { id: me.id, confirm: 'admin' }))).message).toBe(
    'You cannot delete yourself.',
  );
});
