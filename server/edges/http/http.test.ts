import { request } from 'node:http';
import { beforeAll, describe, expect, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { apiWith, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { openSocket } from '@/e2e/support/viewer';
import { actionNames, actions } from '@/lib/contracts';
import { EVENT_TYPES } from '@/lib/event-types';
import { PERMISSIONS } from '@/lib/permissions';

const drover = useDrover();
const { call } = drover.api;
const PUBLIC = [
  'system.health',
  'system.openapi',
  'auth.status',
  'auth.setup',
  'auth.login',
  'auth.redeemCode',
  'auth.recover',
  'invitations.check',
  'invitations.accept',
  'keys.check',
  'channels.verifyWebhook',
  'channels.receiveWebhook',
];

describe('every action', () => {
  test.each(actionNames)('%s has a permission and an audit decision', (name) => {
    const { permission, audit, method } = actions[name];
    expect(PUBLIC.includes(name) ? ['public'] : PERMISSIONS).toContain(permission);
    if (typeof audit === 'string') expect(EVENT_TYPES).toContain(audit);
    else expect(audit.none).toMatch(/\w/);
    if (method === 'GET') expect(audit).toHaveProperty('none');
    else if (permission !== 'public' && typeof audit === 'string') expect(permission).not.toMatch(/:read$/);
  });

  test('is in the OpenAPI description, and refuses a stranger unless that marks it public', async () => {
    const { paths } = await (await fetch(`${drover.url}/api/v1/openapi.json`)).json();
    const described = [];
    for (const [path, methods] of Object.entries(paths)) {
      for (const [method, { operationId, security }] of Object.entries(methods)) {
        described.push(operationId);
        const url = `${drover.url}/api/v1${path.replace(/\{\w+\}/g, 'x')}`;
        const { status } = await fetch(url, { method: method.toUpperCase() });
        expect([operationId, status === 401]).toEqual([operationId, security === undefined]);
      }
    }
    expect(described.sort()).toEqual(actionNames.toSorted());
  });
});

describe('the door', () => {
  const cookie = () => `drover.login=${drover.token}`;

  test('pages need a login, also by way of a public path', async () => {
    const get = (path) =>
      new Promise((resolve) => request(drover.url, { path }, (answer) => resolve(answer.resume())).end());
    expect((await get('/activity')).headers.location).toBe('/login?next=%2Factivity');
    expect((await get('/_next/static/../../activity')).statusCode).toBe(307);
    const page = await fetch(`${drover.url}/activity`, { headers: { cookie: cookie() }, redirect: 'manual' });
    expect(page.status).toBe(200);
  });

  test('every script and style of a page comes compressed as asked, with the same text', async () => {
    const page = await (await fetch(`${drover.url}/projects/x`, { headers: { cookie: cookie() } })).text();
    const paths = new Set(page.match(/\/_next\/static\/[^"\\]+\.(js|css)/g));
    expect([...paths].join()).toContain('%5Bid%5D');
    for (const path of paths) {
      const ask = (offer) => fetch(drover.url + path, { headers: { 'accept-encoding': offer } });
      const plain = await (await ask('identity')).text();
      for (const [offer, encoding] of Object.entries({ 'gzip, br': 'br', 'br;q=0, gzip': 'gzip' })) {
        const answer = await ask(offer);
        expect([path, answer.headers.get('content-encoding')]).toEqual([path, encoding]);
        expect((await answer.text()) === plain).toBe(true);
      }
    }
  });

  test('pages run only the scripts that carry their nonce', async () => {
    const page = await fetch(`${drover.url}/login`);
    const policy = page.headers.get('content-security-policy');
    const nonce = /script-src 'self' 'nonce-(\S+)' 'strict-dynamic';/.exec(policy)[1];
    expect(policy).toContain("frame-ancestors 'none'");
    expect(page.headers.get('x-content-type-options')).toBe('nosniff');
    const scripts = (await page.text()).match(/<script[^>]*>/g);
    expect(scripts.filter((tag) => !tag.includes(`nonce="${nonce}"`))).toEqual([]);
  });

  test('the cookie works from its own origin only, port included', async () => {
    const from = async (headers) =>
      (await fetch(`${drover.url}/api/v1/auth/me`, { headers: { cookie: cookie(), ...headers } })).status;
    expect(await from({ origin: drover.url })).toBe(200);
    expect(await from({ origin: 'http://127.0.0.1:3000' })).toBe(403);
    expect(await from({ origin: 'null' })).toBe(403);
    expect(await from({ 'sec-fetch-site': 'same-site' })).toBe(403);
  });

  test('a socket needs a login and the right origin', async () => {
    const open = (options) => openSocket(drover.url, options).then((socket) => socket.close());
    await open({ extraHeaders: { cookie: cookie(), origin: drover.url } });
    await refusal(open({ extraHeaders: { cookie: cookie(), origin: 'http://127.0.0.1:3000' } }));
    expect((await refusal(open({}))).message).toContain('not logged in');
    expect((await refusal(open({ auth: { token: `${drover.token}x` } }))).message).toContain('not logged in');
  });
});

describe('ownership', () => {
  let session;
  beforeAll(async () => void (session = await drover.session('echo "<$DROVER_TOKEN>"; cat', { cols: 300 })));

  test("a session's token reaches its own project only, and ends with the session", async () => {
    const token = /<(\S+)>/.exec(await drover.sees(session.id, />/))[1];
    const api = apiWith(drover, token);
    const elsewhere = await drover.project('elsewhere');
    const child = await api.call('sessions.create', { workspaceId: session.workspaceId, command: ['true'] });
    const { items } = await call('events.list', { sessionId: child.id, include: 'session.created' });
    expect(items[0].actor).toMatchObject({ kind: 'session', id: session.id });

    expect(
      (await refusal(api.call('sessions.create', { workspaceId: elsewhere.mainWorkspaceId }))).code,
    ).toBe('not_found');
    expect((await refusal(api.call('projects.create', { path: drover.home }))).code).toBe('forbidden');
    expect((await refusal(api.call('auth.resetPassword', { password: PASSWORD }))).code).toBe('forbidden');

    const socket = await openSocket(drover.url, { auth: { token } });
    await call('sessions.restart', { id: session.id });
    await until('its socket to close', () => socket.disconnected);
    expect((await refusal(api.call('sessions.list', {}))).code).toBe('unauthenticated');
  });
});

describe('bad requests', () => {
  const post = (body) => drover.fetch('/projects', { method: 'POST', body });
  test.each([
    ['broken JSON', () => post('{"path": '), 400, 'not a JSON object'],
    ['a list', () => post('[]'), 400, 'not a JSON object'],
    ['a wrong type', () => post('{"path": 5}'), 400, 'path must be text, not a number.'],
    ['a huge body', () => post(' '.repeat(17 * 2 ** 20)), 413, '16 MB at most'],
    [
      'a huge login',
      () => drover.fetch('/auth/login', { method: 'POST', body: ' '.repeat(20_000) }),
      413,
      '16 KB',
    ],
    ['a made-up cursor', () => drover.fetch('/sessions?cursor=abc'), 400, 'cursor is not a cursor'],
    ['a huge page', () => drover.fetch('/sessions?limit=100000'), 400, 'limit must be '],
    ['a NUL in an id', () => drover.fetch('/sessions/a%00b'), 400, 'is not an id'],
    ['an unknown route', () => drover.fetch('/nothing'), 404, 'no route GET /api/v1/nothing'],
  ])('%s', async (_, send, status, words) => {
    const answer = await send();
    expect(answer.status).toBe(status);
    expect((await answer.json()).error.message).toContain(words);
  });

  test('a body in UTF-16, as PowerShell sends it, is read', async () => {
    const answer = await post(
      Buffer.from(`\ufeff${JSON.stringify({ empty: true, name: 'größe' })}`, 'utf16le'),
    );
    expect(await answer.json()).toMatchObject({ name: 'größe' });
  });
});

describe('events', () => {
  test('say who did what, newest first, and can be filtered', async () => {
    const { id } = await drover.project('audited');
    await call('projects.rename', { id, name: 'renamed' });
    const types = async (filter) =>
      (await call('events.list', { projectId: id, ...filter })).items.map((e) => e.type);
    expect(await types({ actor: 'admin' })).toEqual(['project.renamed', 'project.created']);
    expect(await types({ include: 'project.*', exclude: '*.created' })).toEqual(['project.renamed']);
    expect(await types({ actor: 'system' })).toEqual([]);
    expect(await types({ until: '2020-01-01T00:00:00+02:00' })).toEqual([]);
  });

  test('stream live, and resume after Last-Event-ID with no gap', async () => {
    async function read(count, headers, meanwhile) {
      const { body } = await drover.fetch('/events/stream?include=project.renamed', { headers });
      await meanwhile();
      let text = '';
      for await (const part of body.pipeThrough(new TextDecoderStream())) {
        const found = [...(text += part).matchAll(/id: (\d+)\ndata: (.*)\n\n/g)];
        if (found.length >= count)
          return found.map(([, id, json]) => ({ id, name: JSON.parse(json).data.name }));
      }
    }
    const { id } = await drover.project('streamed');
    const rename = (name) => call('projects.rename', { id, name });
    const [first] = await read(1, {}, () => rename('one'));
    expect(first.name).toBe('one');
    await rename('missed');
    const rest = await read(2, { 'last-event-id': first.id }, () => rename('live'));
    expect(rest.map(({ name }) => name)).toEqual(['missed', 'live']);
  });
});
