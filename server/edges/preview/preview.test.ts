import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ask, envAt, isListening, runService, serviceBecomes, withServices } from '@/e2e/support/services';
import { addUser, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { newProject } from '@/e2e/support/workspaces';

// Twenty-five blocks.
const drover = useDrover({ args: ['--port-range', '11000-11999'] });
const UPGRADE = { connection: 'Upgrade', upgrade: 'websocket' };
const answering = (answer) => `/?set=${encodeURIComponent(JSON.stringify(answer))}`;
let shop, branch, web, api, elsewhere, cookie;

beforeAll(async () => {
  shop = await withServices(
    drover,
    `[services.web]\ncommand = "node app.js"\nenv = { API = "{api.path} {api.url}" }
    [services.api]\ncommand = "node app.js"\nkeepHost = true`,
  );
  branch = await shop.branchOff();
  [web, api, elsewhere] = await Promise.all([runService(shop), runService(shop, 'api'), runService(branch)]);
  cookie = `drover.login=${drover.token}`;
});

describe('a preview', () => {
  test('needs a login that sees the workspace, and leads back after logging in', async () => {
    expect((await ask(web.previewUrl)).status).toBe(401);
    expect((await ask(web.previewUrl, UPGRADE)).status).toBe(401);
    const { token } = await addUser(drover, 'stranger', 'member');
    expect((await ask(web.previewUrl, { cookie: `drover.login=${token}` })).status).toBe(404);
    expect((await ask(web.previewUrl, { cookie, host: 'rebound.example' })).status).toBe(403);

    const { location } = (await ask(`${web.previewUrl}/cart?item=1`, { accept: 'text/html' })).headers;
    expect((await ask(location)).headers.location).toMatch(/^\/login\?next=%2Fpreview%2F/);
    expect((await ask(location, { cookie })).headers.location).toBe(`${web.previewUrl}/cart?item=1`);
    expect((await ask(`${drover.url}/preview/${web.port}/`, { cookie })).status).toBe(404);
  });

  test('takes an API key until it is suspended or runs out, and keeps it from the app', async () => {
    const { call } = drover.api;
    const { id, key } = await call('keys.create', { name: 'Smoke test' });
    const visit = (token) => ask(web.previewUrl, { authorization: `Bearer ${token}` });
    expect(Object.keys((await visit(key)).json.headers)).toEqual(['host']);
    const next = await call('keys.rotate', { id, overlapSeconds: 1 });
    await visit(key);
    await until('the overlap to end', () => Date.now() > Date.parse(next.previousUntil));
    expect((await visit(key)).status).toBe(401);
    expect((await visit(next.key)).status).toBe(200);
    await call('keys.suspend', { id });
    expect((await visit(next.key)).status).toBe(401);
  });

  test("keeps Drover's credentials from the app, and passes on the app's own", async () => {
    const mixed = `theme=dark; ${cookie}; drover.csrf=x; __Secure-drover.login=y; cart=1`;
    const sent = {
      cookie: mixed,
      authorization: 'Bearer the-apps-own',
      origin: web.previewUrl,
      referer: `${web.previewUrl}/a`,
    };
    const { json } = await ask(`${web.previewUrl}/a//b/../c?d=%2F`, sent, { method: 'POST', body: 'é' });
    const local = `localhost:${web.port}`;
    expect(json).toMatchObject({ method: 'POST', path: '/a//c?d=%2F', body: 'é' });
    expect(json.headers).toEqual({
      ...{ host: local, origin: `http://${local}`, referer: `http://${local}/a` },
      ...{ cookie: 'theme=dark; cart=1', authorization: 'Bearer the-apps-own', 'content-length': '2' },
    });
    for (const headers of [{ authorization: `Bearer ${drover.token}` }, { cookie }])
      expect(Object.keys((await ask(web.previewUrl, headers)).json.headers)).toEqual(['host']);
  });

  test("lets the app neither replace nor clear Drover's login, and lets only Drover frame it", async () => {
    const headers = {
      'set-cookie': ['drover.login=mine; Path=/', '=drover.login=mine', 'cart=2; Domain=localhost; Path=/'],
      'clear-site-data': '"cookies", "cache"',
      'x-frame-options': 'DENY',
      'content-security-policy': "frame-ancestors 'none'; img-src 'self'",
    };
    const answer = await ask(web.previewUrl + answering({ headers }), { cookie });
    expect(answer.headers).toMatchObject({
      'set-cookie': ['cart=2; Path=/'],
      'clear-site-data': '"cache"',
      'content-security-policy': `; img-src 'self', frame-ancestors 'self' ${drover.url}`,
    });
    expect(answer.headers['x-frame-options']).toBeUndefined();
  });

  test('points nothing at localhost, under whatever name it is reached', async () => {
    const [webPort, apiPort] = [web, api].map(({ previewUrl }) => new URL(previewUrl).port);
    const host = `192.168.1.20:${webPort}`;
    const redirected = async (location, prefix = '') =>
      (
        await ask(web.previewUrl + prefix + answering({ status: 302, headers: { location } }), {
          cookie,
          host,
        })
      ).headers.location;
    expect(await redirected(`http://localhost:${web.port}/in`)).toBe(`http://${host}/in`);
    expect(await redirected(`http://127.0.0.1:${api.port}/in`)).toBe(`http://192.168.1.20:${apiPort}/in`);
    expect(await redirected('/in', '/.drover/api')).toBe('/.drover/api/in');
    const listed = await ask(`${drover.url}/api/v1/workspaces/${shop.id}/services`, {
      cookie,
      host: '192.168.1.20:4180',
    });
    expect(listed.json.items[0].previewUrl).toBe(`http://${host}`);

    const sibling = (await ask(`${web.previewUrl}/.drover/api/users?page=2`, { cookie, host })).json;
    expect(sibling).toMatchObject({
      path: '/users?page=2',
      env: { PORT: `${api.port}` },
      headers: { host, 'x-forwarded-proto': 'http' },
    });
    expect((await ask(web.previewUrl, { cookie })).json.env.API).toBe(`/.drover/api ${api.previewUrl}`);
    expect((await ask(`${web.previewUrl}/.drover/${elsewhere.port}/`, { cookie })).status).toBe(404);
  });

  test("is closed to pages of other workspaces, and its pages to Drover's API", async () => {
    const from = async (origin, url = web.previewUrl, more = {}) =>
      (await ask(url, { cookie, origin, ...more })).status;
    expect([await from(api.previewUrl), await from(elsewhere.previewUrl), await from('null')]).toEqual([
      200, 403, 403,
    ]);
    expect(await from(elsewhere.previewUrl, web.previewUrl, UPGRADE)).toBe(403);
    expect(await from('null', web.previewUrl, { 'sec-fetch-site': 'same-origin' })).toBe(200);
    const script = {
      cookie,
      'sec-fetch-site': 'same-site',
      'sec-fetch-mode': 'no-cors',
      referer: `${elsewhere.previewUrl}/`,
    };
    expect((await ask(web.previewUrl, script)).status).toBe(403);
    expect(await from(web.previewUrl, `${drover.url}/api/v1/sessions`)).toBe(403);
    expect(await from(web.previewUrl, `${drover.url}/socket.io/?EIO=4&transport=polling`)).toBe(403);
  });

  test('carries large bodies whole, side by side and to slow readers, and never passes a cut one for whole', async () => {
    const get = (path, init = {}) =>
      fetch(web.previewUrl + path, { headers: { cookie }, duplex: 'half', ...init });
    const bytesOf = async (answer) => Buffer.from(await (await answer).arrayBuffer());
    const upload = randomBytes(3_000_000);
    const slow = await get('/big?slow');
    for (const [index, bytes] of (
      await Promise.all([0, 1, 2].map((at) => bytesOf(get(`/big?${at}`))))
    ).entries())
      expect(bytes.equals(Buffer.alloc(8_000_000, `?${index}`))).toBe(true);
    for (const body of [upload, new Blob([upload]).stream()])
      expect((await bytesOf(get('/echo', { method: 'POST', body }))).equals(upload)).toBe(true);
    expect((await bytesOf(slow)).equals(Buffer.alloc(8_000_000, '?slow'))).toBe(true);

    expect(await bytesOf(get('/old'))).toHaveLength(500_000);
    await expect(bytesOf(get('/cut'))).rejects.toThrow();
    for (const method of ['GET', 'HEAD', 'GET']) expect((await get('/once', { method })).status).toBe(200);
  });

  test('carries WebSockets and streams, until their login ends', async () => {
    const token = await drover.logIn();
    const own = { cookie: `drover.login=${token}; cart=1` };
    const { status, socket, headers } = await ask(web.previewUrl, {
      ...own,
      ...UPGRADE,
      origin: web.previewUrl,
    });
    expect([status, JSON.parse(headers['x-got'])]).toMatchObject([
      101,
      { cookie: 'cart=1', origin: `http://localhost:${web.port}` },
    ]);
    socket.write('ping');
    expect(String(await once(socket, 'data'))).toBe('ping');
    const stream = await fetch(`${web.previewUrl}/stream`, { headers: own });

    const ended = Promise.all([once(socket, 'close'), expect(stream.text()).rejects.toThrow()]);
    await drover.fetch('/auth/logout', { method: 'POST', headers: { authorization: `Bearer ${token}` } });
    await ended;
    expect((await ask(web.previewUrl, own)).status).toBe(401);
  });

  test('of a stopped service says so, and never leads to what has taken its port', async () => {
    await branch.call('services.stopAll');
    const stranger = createServer((socket) => socket.end('HTTP/1.1 200 OK\r\n\r\n')).listen(elsewhere.port);
    onTestFinished(() => void stranger.close());
    await once(stranger, 'listening');
    const answer = await ask(elsewhere.previewUrl, { cookie, accept: 'text/html' });
    expect(answer).toMatchObject({
      status: 503,
      headers: { refresh: '2' },
      text: expect.stringContaining('web is stopped.'),
    });
  });
});

describe('ports', () => {
  test('a server that an agent started is listed and can be previewed, from its own workspace only', async () => {
    const session = await drover.session('(cd / && BIND=0.0.0.0 setsid node $OLDPWD/app.js 0 &); sleep 600', {
      workspaceId: branch.id,
    });
    const port = Number(/listening on (\d+)/.exec(await drover.sees(session.id, /listening on \d+/))[1]);
    const { items, blocks } = await drover.api.call('ports.list', {});
    const at = (wanted) => items.find((one) => one.port === wanted);
    expect(at(port)).toMatchObject({
      workspaceId: branch.id,
      sessionId: session.id,
      program: 'node app.js',
      exposed: true,
      previewUrl: null,
    });
    expect(at(web.port)).toMatchObject({
      workspaceId: shop.id,
      name: 'web',
      exposed: false,
      previewUrl: web.previewUrl,
    });
    expect(blocks.find(({ workspaceId }) => workspaceId === shop.id).named).toEqual({
      web: web.port,
      api: api.port,
    });
    const member = await addUser(drover, 'member', 'member');
    expect(await member.api.call('ports.list', {})).toMatchObject({ items: [], blocks: [] });

    for (const other of [port, Number(new URL(drover.url).port)])
      expect((await refusal(shop.call('ports.preview', { port: other }))).code).toBe('not_found');
    const { previewUrl } = await branch.call('ports.preview', { port });
    expect((await ask(previewUrl, { cookie })).json.env.DROVER_SESSION_ID).toBe(session.id);
    await drover.api.call('sessions.kill', { id: session.id });
    expect(await isListening(port)).toBe(false);
    await until('the preview to notice', async () => (await ask(previewUrl, { cookie })).status === 503);
  });

  test('saved addresses belong to the project', async () => {
    const call = (action, input = {}) => drover.api.call(action, { id: shop.projectId, ...input });
    const saved = await call('addresses.save', { service: 'web', path: '/admin?tab=1' });
    await call('addresses.save', { service: 'web', path: '/admin?tab=1' });
    expect((await call('addresses.list')).items).toEqual([saved]);
    expect((await refusal(call('addresses.save', { service: 'web', path: '//example.com' }))).code).toBe(
      'invalid_input',
    );
    await call('addresses.delete', { addressId: saved.id });
    expect((await call('addresses.list')).items).toEqual([]);
  });

  test('twenty workspaces started together get twenty blocks, none of them in use, until the range runs out', async () => {
    const taken = (await drover.api.call('ports.list', {})).blocks.map(({ first }) => first);
    const free = Array.from({ length: 25 }, (_, index) => 11_000 + 40 * index).filter(
      (first) => !taken.includes(first),
    );
    // The second takes IPv6, where there is any.
    const strangers = [createServer().listen(free[0] + 3, '127.0.0.1'), createServer().listen(free[1] + 39)];
    onTestFinished(() => strangers.forEach((stranger) => stranger.close()));
    await Promise.all(strangers.map((stranger) => once(stranger, 'listening')));

    const main = await newProject(drover, {
      'drover.toml': 'setup = "echo $DB_NAME $DB_PORT > own"\nports = ["db"]',
    });
    const all = await Promise.all(Array.from({ length: 21 }, (_, index) => main.branchOff(`b${index}`)));
    const [databases, ports] = [0, 1].map((field) =>
      all.map((one) => one.read('own').trim().split(' ')[field]),
    );
    expect(ports.map(Number).sort()).toEqual(free.slice(2));
    expect(new Set(databases).size).toBe(21);
    expect(await inDatabase(drover, (sql) => sql`select first from port_blocks`)).toHaveLength(23);

    main.write({ 'drover.toml': '[services.web]\ncommand = "sleep 600"' });
    expect(await refusal(main.call('services.startAll'))).toMatchObject({
      message: 'There is no free block of 40 ports left in 11000-11999.',
      hint: expect.stringContaining('--port-range'),
    });
    await drover.sees((await drover.session('echo still here', { workspaceId: main.id })).id, 'still here');
    await all[0].call('workspaces.archive');
    expect((await main.call('services.start', { name: 'web' })).port).toBe(Number(ports[0]));
  });
});

describe('variables', () => {
  const call = (action, scope, id, input = {}, options?) =>
    drover.api.call(`variables.${action}`, { scope, id, ...input }, options);

  test('reach sessions and services, the nearest scope first, and a secret is never given back', async () => {
    const own = ['ALL', 'AGENT', 'OWN'];
    const scopes = [
      ['project', shop.projectId],
      ['agent', 'pi'],
      ['workspace', shop.id],
    ];
    for (const [index, [scope, id]] of scopes.entries())
      for (const name of own.slice(index)) await call('set', scope, id, { name, value: scope });
    const secret = { name: 'DATABASE_URL', value: 'postgres://me:hush-hush@localhost:{api.port}/{DB_NAME}' };
    expect(await call('set', 'project', shop.projectId, secret)).toMatchObject({ secret: true, value: null });

    writeFileSync(
      `${drover.dataDir}/agents.toml`,
      `[agents.pi]\ncommand = ["sh", "-c", "echo $ALL $AGENT $OWN $DATABASE_URL $WEB_PORT/$PORT."]`,
    );
    const agent = await drover.session(undefined, { agent: 'pi', workspaceId: shop.id });
    await drover.sees(
      agent.id,
      `project agent workspace postgres://me:hush-hush@localhost:${api.port}/shop ${web.port}/.`,
    );
    await shop.call('services.restart', { name: 'web' });
    const env = await envAt((await serviceBecomes(shop, 'web', { status: 'ready' })).port);
    expect(own.map((name) => env[name])).toEqual(['project', 'project', 'workspace']);

    const stored = await inDatabase(drover, async (sql) => [
      await sql`select * from variables`,
      await sql`select * from events`,
    ]);
    const shown = [await call('list', 'project', shop.projectId), await shop.call('services.list')];
    expect(JSON.stringify([stored, shown])).not.toContain('hush-hush');
    const itself = { authorization: `Bearer ${env.DROVER_TOKEN}` };
    expect((await drover.fetch('/variables/agent/pi', { headers: itself })).status).toBe(403);
    expect(
      (await drover.fetch(`/variables/project/${shop.projectId}/ALL`, { method: 'DELETE', headers: itself }))
        .status,
    ).toBe(403);

    // As after restoring the database beside another data folder.
    await inDatabase(drover, (sql) => sql`update variables set name = 'MOVED' where name = 'DATABASE_URL'`);
    expect((await refusal(shop.call('services.restartAll'))).message).toContain(
      'variable MOVED was encrypted with another',
    );
    await call('delete', 'project', shop.projectId, { name: 'MOVED' });
    expect((await shop.call('services.list')).problems).toEqual([]);
  });

  test('a .env file is imported whole or not at all, however it was saved', async () => {
    const text =
      '\ufeff# Shop\r\nexport GREETING="héllo there" # kind\r\nSTRIPE_KEY=sk_1\r\nPORT=3000\r\nDROVER_URL=x\r\n';
    const send = (body, input = {}) => call('import', 'workspace', branch.id, input, { body });
    const outcomes = ({ items }) =>
      items.map(({ name, outcome, secret }) => `${name} ${outcome}${secret ? ' secret' : ''}`);
    const expected = ['GREETING added', 'STRIPE_KEY added secret', 'PORT skipped', 'DROVER_URL skipped'];
    expect(outcomes(await send(Buffer.from(text, 'utf16le'), { dryRun: true }))).toEqual(expected);
    expect((await refusal(send(`${text}oops hush-hush`))).message).toBe(
      'The file, line 6: this is not NAME=value.',
    );
    expect((await refusal(send('A=1\n'.repeat(300_000)))).code).toBe('too_large');
    expect((await call('list', 'workspace', branch.id)).items).toEqual([]);

    branch.write({ '.env': text });
    expect(outcomes(await send(undefined, { path: '.env' }))).toEqual(expected);
    expect(outcomes(await send('GREETING=héllo there\nSTRIPE_KEY='))).toEqual([
      'GREETING unchanged',
      'STRIPE_KEY skipped secret',
    ]);
    expect((await call('list', 'workspace', branch.id)).items).toMatchObject([
      { value: 'héllo there' },
      { value: null },
    ]);
    expect((await refusal(send(undefined, { path: '../.env' }))).code).toBe('invalid_input');
  });
});
