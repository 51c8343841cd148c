import { describe, expect, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { envAt, isListening, runService, serviceBecomes, withServices } from '@/e2e/support/services';
import { addUser, apiWith, refusal, useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { newProject } from '@/e2e/support/workspaces';

const drover = useDrover();
const WEB = '[services.web]\ncommand = "node app.js"\n';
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
