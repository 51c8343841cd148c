import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ask, envAt, runService, serviceBecomes, withServices } from '@/e2e/support/services';
import { inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const drover = useDrover();
const WEB = '[services.web]\ncommand = "node app.js"\n';
const inbox = async ({ id }) =>
  (await drover.api.call('inbox.list', {})).items.filter((item) => item.workspaceId === id);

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
