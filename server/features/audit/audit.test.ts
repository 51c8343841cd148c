import { createECDH, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { extensionsOf } from '@/e2e/support/extensions';
import { overHttp } from '@/e2e/support/mcp';
import { withServices } from '@/e2e/support/services';
import { addUser, apiWith, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { sessionWithToken } from '@/e2e/support/tokens';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';
import { actionNames, actions } from '@/lib/contracts';
import { LIMITS } from '@/lib/limits';
import { ANONYMOUS } from '../../platform/access';
import { Tally } from './tally';

const drover = useDrover({
  args: ['--trust-proxy', '127.0.0.1', '--public-url', 'http://localhost', '--port-range', '15000-15199'],
});
const { call } = drover.api;
let ann, shop, session;

beforeAll(async () => {
  [ann, shop] = await Promise.all([
    addUser(drover, 'ann', 'member'),
    withServices(drover, '[services.web]\ncommand = "cat"'),
  ]);
  session = await sessionWithToken(drover, { workspaceId: shop.id, name: 'Build' });
  await call('shares.set', { projectId: shop.projectId, user: 'ann' });
});

const list = async (filter = {}) => (await call('audit.list', filter)).items;
const exported = async (query) =>
  Buffer.from(await (await drover.fetch(`/audit/export?${query}`)).arrayBuffer()).toString();

test('a tally loses no count, and bounds the notes of refusals', () => {
  const refusals = fc.array(fc.tuple(fc.nat(600), fc.constantFrom(null, 'ann')), {
    minLength: 600,
    maxLength: 900,
  });
  const holds = fc.property(refusals, (all) => {
    const tally = new Tally();
    for (const [n, userId] of all)
      tally.add(
        {
          kind: 'refusal',
          name: 'x',
          actor: { ...ANONYMOUS, id: userId, userId },
          address: `${n}`,
          data: {},
        },
        new Date(0),
      );
    for (const [userId, notes] of Map.groupBy(tally.unsaved, ({ note }) => note.actor.userId)) {
      expect(notes.length).toBeLessThanOrEqual(LIMITS.auditRefusalsPerHour + 1);
      expect(notes.reduce((sum, { count }) => sum + count, 0)).toBe(
        all.filter(([, id]) => id === userId).length,
      );
    }
  });
  fc.assert(holds, { seed: 9, numRuns: 5 });
});

test('changes and logins of all users have their actor and address, which nothing else shows', async () => {
  const headers = { authorization: `Bearer ${ann.token}`, 'x-forwarded-for': '192.0.2.7' };
  await drover.fetch('/keys', { method: 'POST', headers, body: '{"name": "Hers"}' });
  await drover.fetch('/preferences', { method: 'PATCH', headers, body: '{}' });
  await drover.fetch('/auth/login', {
    method: 'POST',
    headers,
    body: '{"username": "ANN", "password": "wrong"}',
  });
  expect(await list({ address: '192.0.2.*' })).toMatchObject([
    { kind: 'refusal', type: 'auth.login', actor: { name: 'anonymous' }, data: { username: 'ann' } },
    { kind: 'change', type: 'preferences.update', user: 'ann' },
    { kind: 'change', type: 'key.created', user: 'ann', address: '192.0.2.7' },
  ]);
  expect(await list({ kind: 'login', user: 'Ann' })).toMatchObject([
    { type: 'user.login', address: '127.0.0.1' },
  ]);
  const seen = JSON.stringify(await ann.api.call('events.list', {}));
  expect(seen).toContain('user.login_failed');
  expect(seen).not.toMatch(/192\.0\.2\.7|127\.0\.0\.1/);

  await session.call('store.set', { projectId: shop.projectId, key: 'a', value: 'b' });
  expect(await list({ user: 'admin', type: 'store.*' })).toMatchObject([
    { actor: { kind: 'session' }, address: '127.0.0.1' },
  ]);
});

test('refusals on REST, the socket and MCP are there, with repeats counted', async () => {
  const since = new Date().toISOString();
  const key = await call('keys.create', { name: 'CI' });
  await Promise.all([1, 2, 3].map(() => refusal(ann.api.call('sessions.kill', { id: session.id }))));
  await (
    await overHttp(drover, key.key)
  ).raw('start_session', { command: ['true'], project: shop.projectId });
  await call('keys.revoke', { id: key.id });
  await refusal(apiWith(drover, key.key).call('sessions.list', {}));
  await refusal(openSocket(drover.url, { auth: { token: 'no such token' } }));
  await refusal(overHttp(drover, key.key));
  await refusal(apiWith(drover, '').call('projects.list', {}));
  await call('quotas.set', { userId: (await call('auth.me', {})).id, tasks: 0 });
  await refusal(call('tasks.create', { projectId: shop.projectId, command: 'true' }));
  await extensionsOf(drover).install('guard', `drover.veto(['store.delete'], () => 'Not today.');`);
  await refusal(call('store.delete', { projectId: shop.projectId, key: 'a' }));
  await call('extensions.disable', { name: 'guard' });

  const counts = {};
  for (const { type, actor, data, count, address } of await list({ kind: 'refusal', since })) {
    const line = `${type} ${actor.name} ${data.code} ${address}`;
    counts[line] = (counts[line] ?? 0) + count;
  }
  expect(counts).toEqual({
    'sessions.kill ann forbidden 127.0.0.1': 3,
    'sessions.create admin (key CI) forbidden 127.0.0.1': 1,
    'sessions.list admin (key CI) unauthenticated 127.0.0.1': 1,
    'socket anonymous unauthenticated 127.0.0.1': 1,
    'mcp admin (key CI) unauthenticated 127.0.0.1': expect.any(Number),
    'tasks.create admin quota_exceeded 127.0.0.1': 1,
    'store.delete admin vetoed 127.0.0.1': 1,
  });
  // Two if an hour has just ended.
  expect((await list({ type: 'sessions.kill' })).length).toBeLessThan(3);
});

test('attaches and downloads are there, and are no events', async () => {
  const socket = await openSocket(drover.url, { auth: { token: ann.token } });
  onTestFinished(() => void socket.close());
  const heard = [];
  socket.on('event', ({ type }) => type === 'session.activity' || heard.push(type));
  await socket.emitWithAck('terminal:attach', { sessionId: session.id, cols: 80, rows: 24 });
  socket.emit('terminal:input', { sessionId: session.id, data: 'x' });
  await drover.fetch(`/workspaces/${shop.id}/files/download?path=drover.toml`);
  await drover.log(session.id);
  const { projectId } = shop;
  await until('the attach', async () => (await list({ kind: 'attach' })).length > 0);
  await socket.emitWithAck('probe');
  expect(await list({ sessionId: session.id, type: 'terminal:*' })).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ kind: 'refusal', type: 'terminal:input', user: 'ann' }),
      expect.objectContaining({
        kind: 'attach',
        user: 'ann',
        address: '127.0.0.1',
        projectId,
        data: { session: 'Build' },
      }),
    ]),
  );
  expect(await list({ kind: 'download', projectId })).toMatchObject([
    { type: 'sessions.log', sessionId: session.id },
    { type: 'files.download', data: { file: 'drover.toml' } },
  ]);
  expect(heard).toEqual([]);
});

test('pages and exports have each entry once, also within one millisecond, and text stays text', async () => {
  const address = '198.51.100.1';
  await inDatabase(drover, async (sql) => {
    for (const [table, type] of [
      ['events', 'file.saved'],
      ['audit_notes', 'download.files.download'],
    ])
      await sql`insert into ${sql(table)} (type, actor_kind, actor_name, data, address, created_at)
        select ${type}, 'user', '=1+"1"', '{}', ${address}, '2020-01-01'::timestamptz + n / 400 * interval '1 ms'
        from generate_series(1, 600) n`;
  });
  const ids = [];
  for (let cursor; cursor !== null;) {
    const page = await call('audit.list', { address, limit: 170, cursor });
    ids.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor;
  }
  expect([ids.length, new Set(ids).size]).toEqual([1200, 1200]);
  const lines = (await exported(`format=jsonl&address=${address}`)).trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line).id)).toEqual(ids);
  const rows = (await exported(`address=${address}`)).split('\r\n');
  expect(rows).toHaveLength(1202);
  expect(rows[0]).toMatch(/^\ufeff"Time \(UTC\)","Kind"/);
  expect(rows[1]).toContain(`,"download","files.download","'=1+""1""",`);
  expect(await list({ type: 'audit.export' })).toHaveLength(2);
});

test('retention deletes what is old, but for what is still read', async () => {
  await inDatabase(
    drover,
    (sql) => sql`update events set created_at = '2020-01-01' where type = 'session.created'`,
  );
  expect((await refusal(call('audit.setRetention', { changeDays: 1 }))).code).toBe('invalid_input');
  expect(await call('audit.setRetention', { changeDays: 30 })).toEqual({ changeDays: 30, accessDays: 90 });
  const old = () => list({ until: '2021-01-01T00:00:00Z' });
  await until('the pruning', async () => (await old()).every(({ address }) => address === null));
  expect(await old()).toMatchObject([{ type: 'session.created', sessionId: session.id }]);
  expect(await list({ kind: 'download', projectId: shop.projectId })).toHaveLength(2);
});

test('no secret that an action takes or gives is in it', async () => {
  const S = 'hush0hush0hush0hush';
  const { id, projectId } = shop;
  const url = `${drover.url.replace('//', `//me:${S}@`)}/nothing`;
  const provider = {
    name: 'p',
    api: 'openai-completions',
    baseUrl: drover.url,
    apiKey: S,
    models: [{ id: 'm' }],
  };
  const made = {
    key: await call('keys.create', { name: 'Kept' }),
    hook: await call('webhooks.create', { name: 'Hook', url: `${drover.url}/${S}`, include: 'team.deleted' }),
    invitation: await call('invitations.create', {}),
  };
  const p256dh = createECDH('prime256v1').generateKeys('base64url');
  const auth = randomBytes(16).toString('base64url');
  const server = { transport: 'stdio', command: 'true', args: [S], env: { A: S } };
  const { version } = await call('services.setup', { id });
  // Those marked `fails` are refused, but only after the secret has been looked at.
  const fails = true;
  const sent = [
    ['auth.setup', { code: S, password: S }, fails],
    ['auth.login', { username: S, password: S }, fails],
    ['auth.redeemCode', { code: S }, fails],
    ['auth.changePassword', { currentPassword: S, newPassword: S }, fails],
    ['auth.createRecoveryKey', { password: S }, fails],
    ['auth.recover', { username: 'ann', key: S, newPassword: S }, fails],
    ['auth.resetPassword', { username: 'ann', password: S }, fails],
    ['users.create', { username: 'bob', password: S }],
    ['users.update', { id: 'ann', password: S }],
    ['invitations.check', { code: made.invitation.code }],
    ['invitations.accept', { code: made.invitation.code, username: 'cy', password: S }],
    ['keys.check', { apiKey: made.key.key }],
    ['push.subscribe', { endpoint: `https://localhost:1/${S}`, keys: { p256dh, auth } }],
    ['projects.create', { gitUrl: `${url}.git` }, fails],
    ['git.addRemote', { id, name: 'far', url }],
    ['kit.install', { url }, fails],
    ['extensions.install', { url }, fails],
    ['providers.save', provider],
    ['providers.test', provider],
    ['providers.discover', provider],
    ['mcpServers.save', { name: 'one', server }],
    ['mcpServers.paste', {}, !fails, JSON.stringify({ mcpServers: { two: server } })],
    ['variables.set', { scope: 'project', id: projectId, name: 'A', value: S, secret: true }],
    ['variables.import', { scope: 'project', id: projectId }, !fails, `B=${S}`],
    ['services.override', { id, name: 'web', command: `cat ${S}`, env: { A: S } }],
    ['services.saveSetup', { id, version, services: { web: { command: 'cat', env: { A: S } } } }],
    ['webhooks.create', { name: 'Other', url: `${drover.url}/${S}`, include: 'team.deleted' }],
    ['webhooks.update', { id: made.hook.id, url: `${drover.url}/again/${S}` }],
    ['channels.telegram', { token: `1:${S}`, apiRoot: drover.url }, fails],
    ['channels.slack', { token: `xoxb-${S}`, appToken: `xapp-${S}`, apiRoot: drover.url }, fails],
    ['channels.whatsapp', { token: S, appSecret: S, phoneNumberId: '1', apiRoot: drover.url }, fails],
    ['pods.create', { name: 'gpu', ssh: 'ssh 127.0.0.1 -p 1', hfToken: S }],
    ['pods.update', { id: 'gpu', hfToken: `${S}2` }],
    ['backups.create', { passphrase: S }],
    ['backups.verify', { name: 'none.drover', passphrase: S }, fails],
    ['backups.import', { name: 'none.drover', passphrase: S }, fails],
    ['backups.updateSettings', { passphrase: S }],
    ['sessions.input', { id: session.id, text: S }],
    ['driving.send', { id: session.id, text: S }],
    ['store.set', { projectId, key: 'a', value: S }],
  ];
  const takesOne = (name) =>
    /"(\w*password|passphrase|\w*secrets?|\w*token|apiKey|code|env|headers|gitUrl|url)":\{/i.test(
      JSON.stringify(z.toJSONSchema(actions[name].input, { io: 'input', unrepresentable: 'any' })),
    );
  expect(actionNames.filter((name) => takesOne(name) && !sent.some(([one]) => one === name))).toEqual([]);

  const surprises = [];
  for (const [name, input, isRefused = false, body] of sent) {
    const error = await call(name, input, body && { body }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error?.message.includes('is required') || !!error !== isRefused)
      surprises.push([name, error?.message]);
  }
  expect(surprises).toEqual([]);
  await refusal(apiWith(drover, S).call('sessions.list', {}));
  const rotated = [
    await call('keys.rotate', { id: made.key.id }),
    await call('webhooks.rotate', { id: made.hook.id }),
  ];
  const { code } = await call('devices.createCode', {});

  const [{ name }] = (await call('backups.list', {})).items;
  await (await drover.api.open('backups.download', { name })).arrayBuffer();
  expect(await list({ type: 'backups.download' })).toMatchObject([
    { kind: 'download', data: { file: name } },
  ]);

  const all = await exported('format=jsonl');
  for (const type of ['provider.saved', 'git.remote_added', 'auth.recover', 'key.rotated'])
    expect(all).toContain(type);
  const secrets = [
    S,
    auth,
    code,
    made.key.key,
    rotated[0].key,
    made.hook.secret,
    rotated[1].secret,
    made.invitation.code,
  ];
  for (const secret of [...secrets, drover.token, session.token]) {
    expect(secret).toMatch(/.{16}/);
    expect(all.split('\n').filter((line) => line.includes(secret))).toEqual([]);
  }
});
