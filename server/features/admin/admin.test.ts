// The operator's view, stopping everything, and what monitoring reads: readiness, metrics and the log.
import { chmodSync, existsSync, readFileSync, statSync, truncateSync, appendFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { isAlive, PASSWORD } from '@/e2e/support/drover';
import { serviceBecomes, withServices } from '@/e2e/support/services';
import { addUser, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { latch, taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const drover = useDrover({ args: ['--log-format', 'JSON', '--log-level', 'debug'] });
const { call } = drover.api;
let ada, workspaceId;
const hers = (name, script) =>
  ada.api.call('sessions.create', { workspaceId, name, command: ['bash', '-c', script] });
const alerts = async () =>
  Object.fromEntries(
    (await call('admin.alerts', {})).items.map(({ kind, examples }) => [
      kind,
      examples.map(({ name }) => name),
    ]),
  );

beforeAll(async () => {
  ada = await addUser(drover, 'ada', 'member');
  workspaceId = (await ada.api.call('projects.create', { path: drover.repository('hers') })).mainWorkspaceId;
});

test("an admin sees and ends anyone's session, but not what it runs or shows", async () => {
  const { id, pid } = await hers('Busy', 'echo hush; while :; do :; done');
  const found = await until('its processor time', async () =>
    (await call('admin.sessions', {})).items.find(({ cpuPercent }) => cpuPercent > 0),
  );
  expect(found).toMatchObject({ id, name: 'Busy', owner: 'ada', startedBy: 'ada', project: 'hers' });
  expect(found.memoryBytes).toBeGreaterThan(100_000);
  expect(JSON.stringify(found)).not.toContain('hush');
  expect((await refusal(call('sessions.screen', { id }))).code).toBe('not_found');

  expect(await call('admin.kill', { id })).toMatchObject({ status: 'exited', memoryBytes: null });
  expect(isAlive(pid)).toBe(false);
  expect((await ada.api.call('events.list', { include: 'session.killed' })).items[0].actor.name).toBe(
    'admin',
  );
  expect((await call('admin.sessions', { ended: true })).items.map(({ id }) => id)).toEqual([id]);
  expect((await refusal(call('admin.kill', { id: 'nobody' }))).code).toBe('not_found');
});

test('alerts name what has failed, waits long or expires, and nothing that was ended on purpose', async () => {
  expect(await alerts()).not.toHaveProperty('session_failed');
  await hers('Fine', 'true');
  const [broken, asking] = [await hers('Broken', 'exit 3'), await hers('Asking', 'cat')];
  const expiresAt = new Date(Date.now() + 86_400_000).toISOString();
  await ada.api.call('keys.create', { name: 'Soon', expiresAt });
  await ada.api.call('keys.create', { name: 'Later' });
  await inDatabase(
    drover,
    (
      sql,
    ) => sql`update sessions set activity = 'waiting', activity_at = now() - interval '1 hour', revision = 1000
      where id = ${asking.id}`,
  );
  await expect
    .poll(alerts)
    .toMatchObject({ session_failed: ['Broken'], session_waiting: ['Asking'], key_expiring: ['Soon'] });
  await inDatabase(drover, (sql) => sql`update sessions set revision = 1 where id = ${asking.id}`);
  await ada.api.call('sessions.archive', { id: broken.id });
  expect(await alerts()).not.toHaveProperty('session_failed');
});

test('stop all ends sessions, services and tasks, and the queue stays paused through a restart', async () => {
  const shop = await taskProject(drover);
  await call('queue.update', { concurrency: 1 });
  const running = await shop.add(latch(drover).wait, { retries: 2, title: 'Long' });
  const queued = await shop.add('echo a > a');
  const site = await withServices(drover, '[services.web]\ncommand = "node app.js"\n');
  await site.call('services.startAll');
  const web = await serviceBecomes(site, 'web', { status: 'ready' });
  const pids = await until('both sessions', async () => {
    const rows = await inDatabase(
      drover,
      (sql) => sql`select pid from sessions where status = 'running' and pid > 0`,
    );
    return rows.length === 2 && rows.map(({ pid }) => pid);
  });

  expect((await refusal(call('admin.stopAll', { confirm: 'yes' }))).hint).toContain('"stop all"');
  expect(await call('admin.overview', {})).toMatchObject({ sessions: 2, services: 1, paused: false });
  expect(await call('admin.stopAll', { confirm: 'Stop All ' })).toEqual({
    sessions: 2,
    services: 1,
    tasks: 1,
    unreachable: [],
  });
  expect([...pids, web.pid].filter(isAlive)).toEqual([]);
  expect(await shop.get(running)).toMatchObject({ status: 'failed', attempt: 1 });
  expect(await alerts()).toMatchObject({ task_failed: ['Long'] });
  expect((await refusal(ada.api.call('queue.update', { paused: false }))).message).toContain('An admin');

  // For the next test, which needs a restart too.
  await inDatabase(
    drover,
    (
      sql,
    ) => sql`insert into machine_samples (minute, cpu_percent, load, memory_used_bytes, disk_free_bytes, sessions)
      select date_trunc('day', now(), 'UTC') - make_interval(days => days, mins => -mins), cpu, 1, 2, 3, 4
      from (values (3, 0, 10), (3, 1, 30), (9, 0, 99)) as given (days, mins, cpu)`,
  );
  await drover.killServer();
  await drover.serve();
  expect(await call('admin.overview', {})).toMatchObject({ sessions: 0, queuedTasks: 1, paused: true });
  expect((await call('admin.resume', {})).paused).toBe(false);
  await shop.becomes(queued, 'done');
});

test('trends are the means of stored samples, with gaps, and old samples go', async () => {
  const week = await call('admin.trend', { span: 'week' });
  const at = week.points.findIndex(Boolean);
  expect(week.points[at]).toEqual({
    cpuPercent: 20,
    load: 1,
    memoryUsedBytes: 2,
    diskFreeBytes: 3,
    sessions: 4,
  });
  expect(new Date(Date.parse(week.from) + at * week.stepSeconds * 1000).toISOString()).toContain('T00:00:00');
  expect(week.points[at + 1]).toBeNull();
  const day = await call('admin.trend', {});
  expect(day.points.findLast(Boolean).memoryUsedBytes).toBeGreaterThan(1e6);
  expect(
    await inDatabase(drover, (sql) => sql`select from machine_samples where cpu_percent = 99 and load = 1`),
  ).toHaveLength(0);
});

test('/metrics takes a key with its permission, and has no names in it', async () => {
  const scrape = (token) => fetch(`${drover.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
  const { key: token } = await call('keys.create', { name: 'Prometheus', permissions: ['metrics:read'] });
  const other = await call('keys.create', { name: 'Reader' });
  const statuses = await Promise.all(
    ['', ada.token, other.key, token].map(async (one) => (await scrape(one)).status),
  );
  expect(statuses).toEqual([401, 403, 403, 200]);

  const { id } = await hers('hush', 'cat');
  const response = await scrape(token);
  const text = await response.text();
  expect(response.headers.get('content-type')).toContain('version=0.0.4');
  expect(text).toMatch(/^drover_sessions{kind="terminal",activity="\w+"} 1$/m);
  expect(text).toContain('drover_requests_total{action="sessions.create",status="2xx"} 1\n');
  expect(text).toContain('drover_events_total{type="session.created"} 1\n');
  expect(text).toContain('drover_alerts{kind="task_failed"} 1\n');
  expect(text).not.toMatch(new RegExp(`hush|"ada"|${id}`));
});

test('the log is JSON lines, with no secret and no text of a user', async () => {
  await drover.logIn();
  await until('the entry', () => drover.output.includes('"action":"auth.login"'));
  const entries = drover.output.match(/^{.*}$/gm).map((line) => JSON.parse(line));
  expect(entries).toContainEqual(
    expect.objectContaining({ level: 'info', message: 'Started', url: drover.url }),
  );
  expect(entries).toContainEqual(
    expect.objectContaining({ message: 'Request', action: 'admin.metrics', status: 403 }),
  );
  for (const secret of [PASSWORD, drover.token, 'hush']) expect(drover.output).not.toContain(secret);
});

test('/readyz fails while the host hangs', async () => {
  const pid = await drover.hostPid();
  process.kill(pid, 'SIGSTOP');
  onTestFinished(() => void process.kill(pid, 'SIGCONT'));
  const response = await fetch(`${drover.url}/readyz`);
  expect([response.status, (await response.json()).error.code]).toEqual([503, 'host_unavailable']);
  process.kill(pid, 'SIGCONT');
  await until('it to be ready', async () => (await fetch(`${drover.url}/readyz`)).ok);
});

test('each page of events and sessions is what a plain filter of all that the reader sees gives', async () => {
  const guest = await addUser(drover, 'guest', 'member');
  const [shared, closed] = [await drover.project('shared'), await drover.project('closed')];
  const alone = await drover.session('true', { workspaceId: closed.mainWorkspaceId });
  const inShared = await drover.session('true', { workspaceId: shared.mainWorkspaceId });
  await drover.session('true', { workspaceId: closed.mainWorkspaceId });
  await call('shares.set', { projectId: shared.id, user: 'guest' });
  await call('shares.set', { projectId: closed.id, sessionId: alone.id, user: 'guest' });
  const first = await guest.api.call('sessions.list', { limit: 1 });
  const second = await guest.api.call('sessions.list', { limit: 1, cursor: first.nextCursor });
  expect([first.items[0].id, second.items[0].id, second.nextCursor]).toEqual([inShared.id, alone.id, null]);

  const me = (await call('auth.me', {})).id;
  const places = [
    [me, shared.id, null],
    [me, closed.id, alone.id],
    [me, closed.id, null],
    ['guest', null, null],
    [null, null, null],
  ];
  const fields = {
    place: fc.constantFrom(...places),
    type: fc.constantFrom('ext.a.x', 'ext.a.y', 'ext.b_c.x'),
    day: fc.integer({ min: 1, max: 9 }),
    who: fc.constantFrom('one', 'two'),
  };
  const dayOf = (day) => `2020-01-0${day}T00:00:00.000Z`;
  const rows = fc.sample(fc.record(fields), { seed: 9, numRuns: 80 }).map(({ place, type, day, who }) => ({
    ...{ owner_id: place[0], project_id: place[1], session_id: place[2], type, created_at: dayOf(day) },
    ...{ actor_kind: 'user', actor_id: who, actor_name: `${who}!`, data: {} },
  }));
  const stored = await inDatabase(drover, (sql) => sql`insert into events ${sql(rows)} returning *`);
  const readers = [
    [drover.api, (row) => row.owner_id !== 'guest'],
    [guest.api, (row) => row.owner_id === 'guest' || row.project_id === shared.id || row.session_id],
  ];
  const day = fc.integer({ min: 1, max: 9 }).map(dayOf);
  const filters = fc.record(
    {
      include: fc.constantFrom('ext.a.*', '*.x', 'ext.b_c.x,ext.a.y'),
      projectId: fc.constantFrom(shared.id, closed.id),
      sessionId: fc.constant(alone.id),
      actor: fc.constantFrom('one', 'two!'),
      since: day,
      until: day,
    },
    { requiredKeys: [] },
  );
  const sparse = fc.tuple(
    filters,
    fc.subarray(['include', 'projectId', 'sessionId', 'actor', 'since', 'until'], { maxLength: 3 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...readers), sparse, async ([api, sees], [all, kept]) => {
      const filter = Object.fromEntries(Object.entries(all).filter(([name]) => kept.includes(name)));
      const types = new RegExp(`^(${(filter.include ?? '*').replaceAll('*', '.*').replace(',', '|')})$`);
      const wanted = stored
        .filter((row) => sees(row) && types.test(row.type))
        .filter(
          (row) =>
            [row.project_id, undefined].includes(filter.projectId) &&
            [row.session_id, undefined].includes(filter.sessionId),
        )
        .filter((row) => [row.actor_id, row.actor_name, undefined].includes(filter.actor))
        .filter(
          (row) =>
            row.created_at >= new Date(filter.since ?? 0) &&
            row.created_at <= new Date(filter.until ?? Date.now()),
        )
        .sort(
          (a, b) =>
            ((filter.since ?? filter.until ?? filter.actor) ? b.created_at - a.created_at : 0) || b.id - a.id,
        );
      const found = [];
      let cursor;
      do {
        const page = await api.call('events.list', { ...filter, limit: 25, cursor });
        found.push(...page.items.filter(({ type }) => type.startsWith('ext.')).map(({ id }) => id));
        cursor = page.nextCursor;
      } while (cursor);
      expect(found).toEqual(wanted.map(({ id }) => Number(id)));
    }),
    { seed: 9, numRuns: 60 },
  );
});

test('doctor --fix mends the data folder, and says what it did', async () => {
  const [secret, log, serverJson] = ['secret', 'host.log', 'server.json'].map((name) =>
    join(drover.dataDir, name),
  );
  await drover.killServer();
  chmodSync(secret, 0o644);
  truncateSync(log, 70 * 1024 * 1024);
  appendFileSync(log, 'last words');
  expect((await drover.cli(['doctor'])).stdout.match(/doctor --fix/g)).toHaveLength(3);
  expect(statSync(secret).mode & 0o777).toBe(0o644);

  const { stdout } = await drover.cli(['doctor', '--fix']);
  expect(stdout.match(/Mended +\w+/g).map((line) => line.split(/ +/)[1])).toEqual(['Set', 'Cut', 'Removed']);
  expect([statSync(secret).mode & 0o777, statSync(log).size, existsSync(serverJson)]).toEqual([
    0o600,
    1024 * 1024,
    false,
  ]);
  expect(readFileSync(log, 'utf8')).toMatch(/last words$/);
});
