import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import {
  APP,
  ask,
  envAt,
  isListening,
  runService,
  serviceBecomes,
  withServices,
} from '@/e2e/support/services';
import { addUser, apiWith, inDatabase, refusal, useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { addProject, newProject, newRepository } from '@/e2e/support/workspaces';

const drover = useDrover();
const WEB = '[services.web]\ncommand = "node app.js"\n';
const inbox = async ({ id }) =>
  (await drover.api.call('inbox.list', {})).items.filter((item) => item.workspaceId === id);
const names = ({ items }) => items.map(({ name, status }) => `${name} ${status}`);

describe('starting and stopping', () => {
  test('services start in dependency order with their ports, and stop in the reverse', async () => {
    const shop = await withServices(
      drover,
      `ports = ["debug"]
      [services.web]
      command = "echo web >> order; node app.js"
      stop = "echo stop web >> order"
      env = { API_URL = "http://localhost:{api.port}", LEVEL = 3, DEBUG = "{debug.port}", KEPT = "{{api.port}}" }
      depends_on = "api"
      [services.api]
      command = "echo api >> ../order; node ../app.js"
      stop = "echo stop api >> ../order"
      cwd = "api"
      dependsOn = ["migrate"]
      ready = { url = "/health" }
      [services.migrate]
      command = "sleep 0.2; echo migrate >> order"
      ready = { exit = true }
      [services.docs]
      command = "node app.js"
      auto = false`,
      { 'api/keep': '' },
    );
    expect(names(await shop.call('services.list'))).toEqual([
      'migrate stopped',
      'api stopped',
      'web stopped',
      'docs stopped',
    ]);
    await shop.call('services.startAll');
    const web = await serviceBecomes(shop, 'web', { status: 'ready' });
    const list = await shop.call('services.list');
    const [migrate, api] = list.items;
    expect(names(list)).toEqual(['migrate ready', 'api ready', 'web ready', 'docs stopped']);
    expect(migrate).toMatchObject({ port: null, previewUrl: null, exitCode: 0 });
    const env = await envAt(web.port);
    expect(env).toMatchObject({
      ...{ PORT: `${web.port}`, API_PORT: `${api.port}`, API_URL: `http://localhost:${api.port}` },
      ...{
        LEVEL: '3',
        DEBUG: env.DEBUG_PORT,
        KEPT: '{api.port}',
        DB_NAME: 'shop',
        DROVER_WORKSPACE_ID: shop.id,
      },
    });
    expect(Number(env.DEBUG)).toBeGreaterThan(api.port);

    const itself = apiWith(drover, env.DROVER_TOKEN);
    expect((await itself.call('projects.list', {})).items.map(({ id }) => id)).toEqual([shop.projectId]);
    // A second press changes nothing.
    expect((await shop.call('services.start', { name: 'WEB' })).pid).toBe(web.pid);
    expect(names(await shop.call('services.stopAll'))).toEqual([
      'migrate stopped',
      'api stopped',
      'web stopped',
      'docs stopped',
    ]);
    expect(shop.read('order')).toBe('migrate\napi\nweb\nstop web\nstop api\n');
    expect((await refusal(itself.call('projects.list', {}))).code).toBe('unauthenticated');
  });

  test("stopping frees the port of a child that has left the service's tree, and spares others", async () => {
    const shop = await withServices(
      drover,
      `[services.web]\ncommand = "(trap '' TERM HUP; setsid node app.js &); sleep 600"\n[services.other]\ncommand = "node app.js"`,
    );
    const [web, other] = [await runService(shop), await runService(shop, 'other')];
    await shop.call('services.stop', { name: 'web' });
    expect([await isListening(web.port), await isListening(other.port)]).toEqual([false, true]);
    expect((await runService(shop)).port).toBe(web.port);
    await shop.call('services.stopAll');
  });

  test('an override holds for one workspace, from the next start', async () => {
    const shop = await withServices(drover, WEB);
    const branch = await shop.branchOff();
    await runService(branch);
    const override = { command: 'MODE=fast node app.js', env: { ME: '{web.port}' } };
    expect(await branch.call('services.override', { name: 'web', ...override })).toMatchObject({
      override,
      outdated: true,
    });
    await branch.call('services.restartAll');
    const { port, outdated } = await serviceBecomes(branch, 'web', { status: 'ready' });
    expect([outdated, await envAt(port)]).toMatchObject([false, { MODE: 'fast', ME: `${port}` }]);
    expect((await shop.call('services.list')).items[0].override).toEqual({ command: null, env: {} });

    // It can be stopped, whatever has become of drover.toml.
    shop.write({ 'drover.toml': '[services' });
    expect(await branch.call('services.list')).toMatchObject({
      items: [{ status: 'ready' }],
      problems: [{ message: expect.stringContaining('line 1') }],
    });
    expect((await branch.call('services.stop', { name: 'web' })).status).toBe('stopped');
    expect(await isListening(port)).toBe(false);
  });

  test('logs are terminals, singly and together, for those who see the workspace', async () => {
    const shop = await withServices(
      drover,
      `${WEB}[services.worker]\nport = false\ncommand = "printf 'old\\\\r\\\\033[2Jhello\\\\n'; while read line; do echo got $line; done"`,
    );
    const [web, worker] = [await runService(shop), await runService(shop, 'worker')];
    const own = await watch(drover, worker.terminalId);
    own.type('ping\r');
    await own.sees('got ping');
    const together = await watch(drover, (await shop.call('services.list')).terminalId);
    await together.sees('worker │ got ping');
    await together.sees('worker │ hello');
    await together.sees(`web │ listening on ${web.port}`);
    expect(await (await drover.fetch(`/workspaces/${shop.id}/services/web/log`)).text()).toContain(
      'listening on',
    );

    const stranger = await addUser(drover, 'stranger', 'member');
    for (const id of [worker.terminalId, `services-${shop.id}`])
      await expect(watch(stranger, id)).rejects.toThrow(/no service/);
    const activeFor = async ({ api }) =>
      (await api.call('services.listActive', {})).items.filter(({ workspaceId }) => workspaceId === shop.id);
    expect(await activeFor(drover)).toMatchObject([{ name: 'web', status: 'ready' }, { name: 'worker' }]);
    expect(await activeFor(stranger)).toEqual([]);
    expect((await refusal(stranger.api.call('services.stopAll', { id: shop.id }))).code).toBe('not_found');
    await shop.call('services.stopAll');
    expect(await activeFor(drover)).toEqual([]);
  });

  test('archiving stops them and gives up the ports; removing the project asks first', async () => {
    const shop = await withServices(drover, `stop = "echo $WEB_PORT > $DROVER_PROJECT_PATH/stopped"\n${WEB}`);
    const branch = await shop.branchOff();
    const { port, previewUrl } = await runService(branch);
    await branch.call('workspaces.archive');
    expect([await isListening(port), await isListening(Number(new URL(previewUrl).port))]).toEqual([
      false,
      false,
    ]);
    expect(shop.read('stopped')).toBe(`${port}\n`);
    expect(
      (await drover.api.call('ports.list', {})).blocks.map(({ workspaceId }) => workspaceId),
    ).not.toContain(branch.id);
    await branch.call('workspaces.delete', { force: true });

    const main = await runService(shop);
    expect((await refusal(drover.api.call('projects.remove', { id: shop.projectId }))).message).toContain(
      'running services: web',
    );
    await drover.api.call('projects.remove', { id: shop.projectId, killSessions: true });
    expect(await isListening(main.port)).toBe(false);
  });
});

describe('trouble', () => {
  test('a crash shows why, is retried up to its limit, calls the user and holds back what depends on it', async () => {
    const shop = await withServices(
      drover,
      `[services.api]\ncommand = "echo run >> runs; echo no database at $DB_TOKEN; exit 3"\nmaxRestarts = 1
      [services.typo]\ncommand = "nosuchprogram"\n${WEB}dependsOn = ["api"]`,
    );
    await drover.api.call('variables.set', {
      scope: 'project',
      id: shop.projectId,
      name: 'DB_TOKEN',
      value: 'hush-hush',
    });
    await shop.call('services.startAll');
    expect(await serviceBecomes(shop, 'api', { status: 'failed' })).toMatchObject({
      ...{ active: false, exitCode: 3, restarts: 1, lastLines: ['no database at ••••'] },
      message: 'It exited with code 3. It was restarted once.',
    });
    expect(shop.read('runs')).toBe('run\nrun\n');
    expect((await serviceBecomes(shop, 'web', { status: 'failed' })).message).toBe(
      'It needs api, which did not get ready.',
    );
    expect(await serviceBecomes(shop, 'typo', { status: 'failed' })).toMatchObject({
      restarts: 0,
      lastLines: [expect.stringMatching(/nosuchprogram.*not found/)],
    });
    await expect
      .poll(async () => (await inbox(shop)).map(({ title }) => title).sort())
      .toEqual(['api', 'typo', 'web']);
    expect(
      JSON.stringify(await inDatabase(drover, (sql) => sql`select * from events, services`)),
    ).not.toContain('hush-hush');
    await shop.call('services.stopAll');
    await expect.poll(() => inbox(shop)).toEqual([]);
  });

  test('a health check calls the user, or restarts', async () => {
    const check = (onFailure) =>
      `health = { url = "/health", intervalSeconds = 0.1, failures = 2, onFailure = "${onFailure}" }`;
    const shop = await withServices(
      drover,
      `${WEB}${check('notify')}\n[services.api]\ncommand = "rm -f sick; node app.js"\n${check('restart')}`,
    );
    const web = await runService(shop);
    shop.write({ sick: '' });
    await serviceBecomes(shop, 'web', { healthy: false, status: 'ready', pid: web.pid });
    await expect
      .poll(() => inbox(shop))
      .toMatchObject([{ body: 'It is unhealthy: its URL answered with status 500.' }]);
    const api = await runService(shop, 'api');
    await serviceBecomes(shop, 'web', { healthy: true, message: null });
    await expect.poll(() => inbox(shop)).toEqual([]);

    shop.write({ sick: '' });
    expect((await serviceBecomes(shop, 'api', { restarts: 1, healthy: true })).pid).not.toBe(api.pid);
    await shop.call('services.stopAll');
  });

  test('one that is late fails, says what it waits for, and still gets ready', async () => {
    const shop = await withServices(drover, `${WEB}ready = { command = "cat seeded", timeoutSeconds = 0.5 }`);
    await shop.call('services.start', { name: 'web' });
    expect(await serviceBecomes(shop, 'web', { status: 'failed' })).toMatchObject({
      active: true,
      message: expect.stringMatching(/not ready after 0.5 s: its check/),
    });
    shop.write({ seeded: '' });
    await serviceBecomes(shop, 'web', { status: 'ready', message: null });
    await shop.call('services.stopAll');
  });

  test('one that ignores PORT is found, also on IPv6, and told so', async () => {
    const shop = await withServices(drover, '[services.web]\ncommand = "BIND=localhost node app.js 10999"');
    const web = await runService(shop);
    expect(web).toMatchObject({ port: 10999, message: expect.stringContaining('ignores PORT') });
    expect((await ask(web.previewUrl, { authorization: `Bearer ${drover.token}` })).json.headers.host).toBe(
      'localhost:10999',
    );
    await shop.call('services.stopAll');
  });

  test('a stranger on its port is named and never taken for it, and the workspace can move', async () => {
    const shop = await withServices(drover, WEB);
    const [{ port }] = (await shop.call('services.list')).items;
    const stranger = createServer().listen(port);
    onTestFinished(() => void stranger.close());
    await once(stranger, 'listening');
    await shop.call('services.start', { name: 'web' });
    expect((await serviceBecomes(shop, 'web', { status: 'failed' })).message).toContain(
      `(process ${process.pid})`,
    );
    const { first } = await shop.call('ports.move');
    expect([(await runService(shop)).port, first === port]).toEqual([first, false]);
    expect((await refusal(shop.call('ports.move'))).code).toBe('conflict');
    await shop.call('services.stopAll');
  });

  test.each([
    [
      `${WEB}dependsOn = ["api"]\n[services.api]\ncommand = "x"\ndependsOn = ["web"]`,
      /cycle: web → api → web/,
    ],
    [`${WEB}dependsOn = ["db"]`, /web depends on db, and there is no such service/],
    [
      `${WEB}env = { API = "{apl.port}" }`,
      /variable API of web refers to \{apl\.port\}, but there is no service or named port apl/,
    ],
    [`${WEB}\nredy = 1`, /drover\.toml, line 4: there is no setting called "redy"/],
    [`${WEB}port = 3000`, /line 3: services\.web\.port must be true or false/],
    [`${WEB}env = { "A B" = "" }`, /line 3: The name "A B" in services\.web\.env must have only letters/],
    ['[services.web]\ncwd = "."', /line 1: services\.web\.command is required/],
    [`ports = ["WEB"]\n${WEB}`, /called WEB, or differ/],
  ])('a mistake in drover.toml is named, and fails no workspace or shell: %#', async (toml, named) => {
    const shop = await withServices(drover, toml);
    expect((await shop.call('services.list')).problems[0].message).toMatch(named);
    expect(await refusal(shop.call('services.start', { name: 'web' }))).toMatchObject({
      code: 'invalid_config',
      message: expect.stringMatching(named),
    });
    const { id: workspaceId } = await shop.branchOff();
    await drover.sees((await drover.session('echo fine', { workspaceId })).id, 'fine');
    await drover.api.call('projects.remove', { id: shop.projectId, killSessions: true });
  });

  test('nothing runs outside the workspace, or in an untrusted project', async () => {
    const shop = await withServices(drover, `${WEB}cwd = ".."`);
    expect((await refusal(shop.call('services.startAll'))).message).toContain(
      'not a folder in this workspace',
    );
    const cloned = await addProject(drover, {
      path: newRepository(drover, { 'drover.toml': WEB }).dir,
      trusted: false,
    });
    expect(await refusal(cloned.call('services.startAll'))).toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('not trusted'),
    });
  });
});

describe('with no drover.toml', () => {
  test('what is detected can be run, edited and saved', async () => {
    const shop = await newProject(drover, {
      Procfile: 'web: node app.js\n',
      'app.js': APP,
      'drover.toml': '# Ours\r\nsetup = "true"\r\n',
    });
    expect((await shop.call('services.list')).items).toMatchObject([
      { name: 'web', guess: { evidence: [{ file: 'Procfile' }] } },
    ]);
    await runService(shop);
    const { guesses, version } = await shop.call('services.setup');
    const services = { web: { ...guesses[0].definition, env: { SELF: '{web.port}' } } };
    const cycle = { web: { ...services.web, dependsOn: ['web'] } };
    expect((await refusal(shop.call('services.saveSetup', { services: cycle }))).message).toContain('cycle');
    expect((await shop.call('services.saveSetup', { services, version })).services).toEqual(services);
    expect(shop.read('drover.toml')).toMatch(/^# Ours\r\nsetup = "true"\r\n[^]*\[services\.web\]\r\n/);
    expect((await shop.call('services.list')).items).toMatchObject([{ guess: null, outdated: true }]);
    expect((await refusal(shop.call('services.saveSetup', { services: {}, version }))).message).toContain(
      'has changed',
    );
    await shop.call('services.stopAll');
  });

  test('a malformed package.json is named', async () => {
    const shop = await newProject(drover, { 'package.json': '{ "scripts": { "dev": "vite", } ' });
    expect((await shop.call('services.list')).problems[0].message).toContain('package.json');
    expect((await refusal(shop.call('services.startAll'))).message).toContain('package.json');
  });
});

describe('the command line', () => {
  test('up, restart, exec and down', async () => {
    const shop = await withServices(
      drover,
      `setup = "echo $WEB_PORT > prepared"\n${WEB}[services.bad]\ncommand = "echo oops; exit 127"\nauto = false`,
    );
    const cli = (...args) => drover.cli(args, { cwd: shop.dir });
    const up = await cli('up', 'login');
    const [, port] = /web +ready +localhost:(\d+) +http:\/\/127\.0\.0\.1:\d+/.exec(up.stdout);
    expect([up.code, await isListening(Number(port))]).toEqual([0, true]);
    expect(await cli('up', '--service', 'bad')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('  oops'),
    });
    expect(JSON.parse((await cli('restart', 'login', '--json')).stdout).items[0]).toMatchObject({
      status: 'ready',
      port: Number(port),
    });

    const everywhere = await cli('exec', '--all', '--', 'sh', '-c', 'echo $0; cat prepared', '$HOME; a');
    expect(everywhere).toMatchObject({ code: 1, stdout: `== main\n$HOME; a\n== login\n$HOME; a\n${port}\n` });
    expect(everywhere.stderr).toContain('It failed in main (1).');
    expect((await cli('down', '--all')).stdout).toMatch(/login\n.*\nweb +stopped/);
    expect(await isListening(Number(port))).toBe(false);
  });

  test('a command is ended with all that it started when its caller hangs up', async () => {
    const shop = await newProject(drover);
    const hangUp = new AbortController();
    const command = ['sh', '-c', 'setsid sleep 600 & echo $! > pid.new; mv pid.new pid; wait'];
    await drover.api.open('services.exec', { id: shop.id, command }, { signal: hangUp.signal });
    const pid = await until('its child', () => shop.has('pid') && Number(shop.read('pid')));
    expect(isAlive(pid)).toBe(true);
    hangUp.abort();
    await until('its child to end', () => !isAlive(pid));
  });
});

test('services are supervised while no server runs, and a lost host leaves them stopped', async () => {
  const shop = await withServices(drover, '[services.web]\ncommand = "trap \'\' HUP; nohup node app.js"');
  const before = await runService(shop);
  await drover.killServer();
  await ask(`http://127.0.0.1:${before.port}/exit`).catch(() => undefined);
  await until('a restart', () => envAt(before.port).catch(() => false));
  await drover.serve();
  const after = await serviceBecomes(shop, 'web', {
    status: 'ready',
    restarts: 1,
    previewUrl: before.previewUrl,
  });
  expect((await ask(after.previewUrl, { authorization: `Bearer ${drover.token}` })).status).toBe(200);
  const { items } = await drover.api.call('events.list', { include: 'service.changed', limit: 3 });
  expect(items.map(({ data }) => data.message)).toContain('It exited with code 7. Restart 1 of 3.');

  process.kill(await drover.hostPid(), 'SIGKILL');
  await serviceBecomes(shop, 'web', {
    status: 'stopped',
    message: 'It was lost when the machine restarted or the host ended.',
  });
  expect((await runService(shop)).pid).not.toBe(after.pid);
});
