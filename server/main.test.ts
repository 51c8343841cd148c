// The server as a process: restarts, outages, and what stops it from starting.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { outsidePostgres } from '@/e2e/support/outside-postgres';
import { inDatabase, refusal, useDrover, watch } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

function problemsOf({ socket }) {
  const seen = { codes: [] };
  socket.on('problems', (problems) => (seen.codes = problems.map(({ code }) => code)));
  return seen;
}

const isReady = async (drover) => (await fetch(`${drover.url}/readyz`)).ok;

describe('with the embedded database', () => {
  const drover = useDrover({ firstStart: true });
  const { call } = drover.api;

  test.each(['SIGKILL', 'SIGTERM'])('a session outlives %s with its pid and every line', async (signal) => {
    const { id, pid } = await drover.session(
      'until [ -e "stop-$$" ]; do echo "line $((++n))"; echo $n > "count-$$"; sleep 0.01; done; echo end; cat',
    );
    const leaver = await drover.session(`until [ -e stop-${pid} ]; do sleep 0.05; done; exit 9`);
    await drover.sees(id, 'line');
    await drover.killServer(signal);
    drover.write(`scratch/stop-${pid}`, '');
    await until('the other session to end while no server runs', () => !isAlive(leaver.pid));
    await drover.serve();

    expect(await drover.get(id)).toMatchObject({ status: 'running', pid });
    expect(await drover.get(leaver.id)).toMatchObject({ status: 'exited', exitCode: 9 });
    expect(
      (await call('events.list', { sessionId: leaver.id, include: 'session.exited' })).items,
    ).toHaveLength(1);
    const viewer = await watch(drover, id);
    await viewer.sees('end');
    const lines = viewer.lines().filter((line) => line.startsWith('line'));
    expect(lines).toEqual(lines.map((_, index) => `line ${index + 1}`));
  });

  test('after a power cut, sessions are lost with their last screen', async () => {
    const { id, pid } = await drover.session(String.raw`printf '\e[?1049h\e[5;5Hlast words'; cat`);
    await drover.sees(id, 'last words');
    const others = [await drover.hostPid(), drover.postgresPid()];
    await drover.killServer();
    for (const other of others) process.kill(other, 'SIGKILL');
    await until('all to be gone', () => ![pid, ...others].some(isAlive));
    await drover.serve();
    expect(await drover.get(id)).toMatchObject({ status: 'lost', canResume: false });
    expect(await drover.screen(id)).toBe('\n\n\n\n    last words');
    expect(await call('sessions.restart', { id })).toMatchObject({ status: 'running' });
  });

  test('a database that dies is started again', async () => {
    const pid = drover.postgresPid();
    process.kill(pid, 'SIGQUIT');
    await until('the old one to be gone', () => !isAlive(pid));
    await until('the new one', () => isReady(drover));
    expect((await call('projects.list', {})).items).not.toEqual([]);
  });

  test('its files are for the owner alone', () => {
    for (const name of ['.', 'run', 'secret', 'cli-token', 'sessions'])
      expect([name, statSync(join(drover.dataDir, name)).mode & 0o077]).toEqual([name, 0]);
  });

  test('a second server on the data folder names the first', async () => {
    const { code, stderr } = await drover.cli(['serve', '--port', '0']);
    expect(code).toBe(1);
    expect(stderr).toContain(`Another Drover server (pid ${drover.serverJson().pid}, ${drover.url})`);
    expect(await isReady(drover)).toBe(true);
  });

  test('a port in use is named', async () => {
    const holder = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void holder.close());
    await once(holder, 'listening');
    const port = String(holder.address().port);
    const { code, stderr } = await drover.cli(['serve', '--data-dir', join(drover.dir, 'other')], {
      env: { DROVER_PORT: port },
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(`Port ${port} is already in use.*\n.*--port`)]);
  });

  test.each([
    [['--root', '/no/such/root'], 'The root /no/such/root does not exist'],
    [['--port', '80x'], 'Give a whole number from 0 to 65535'],
    [['--database-url', 'mysql://x'], 'not a Postgres URL'],
  ])('serve %j is refused', async (args, words) => {
    expect(await drover.cli(['serve', ...args])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(words),
    });
  });

  test('a database from a newer Drover is left alone', async () => {
    await inDatabase(
      drover,
      (sql) =>
        sql`insert into drizzle.__drizzle_migrations (hash, created_at) values ('later', 9999999999999)`,
    );
    await drover.killServer('SIGTERM');
    await expect(drover.serve()).rejects.toThrow('last used by a newer Drover');
  });
});

describe('with an outside database', () => {
  const database = outsidePostgres();
  afterAll(() => database.dispose());
  const drover = useDrover(
    {},
    async ({ options }) => (options.args = ['--database-url', await database.start()]),
  );

  test('no embedded one is made, and a wrong password is not repeated', async () => {
    await drover.sees((await drover.session('env | grep -c postgres:')).id, '0');
    expect(statSync(join(drover.dataDir, 'postgres'), { throwIfNoEntry: false })).toBeUndefined();
    const url = drover.options.args[1].replace(/:\w+@/, ':wrongword@');
    const args = ['serve', '--port', '0', '--data-dir', join(drover.dir, 'other'), '--database-url', url];
    const { stderr } = await drover.cli(args);
    expect(stderr).toMatch(/password authentication failed.*\nCheck --database-url/);
    expect(stderr).not.toContain('wrongword');
  });

  test('terminals work through an outage, and what happened in it is stored afterwards', async () => {
    const { id } = await drover.session();
    const viewer = await watch(drover, id);
    const problems = problemsOf(viewer);
    await database.stop();

    await until('the page to be told', () => problems.codes.includes('database_unavailable'));
    expect((await refusal(drover.get(id))).code).toBe('database_unavailable');
    expect(await isReady(drover)).toBe(false);
    expect((await drover.cli(['doctor'])).stdout).toMatch(/problem +Database/);
    viewer.type('echo $((6 * 7)); exit 4\r');
    await viewer.sees('42');
    await until('the exit', () => viewer.exitCode === 4);

    await database.start();
    await until('the page to be told', () => problems.codes.length === 0);
    await drover.becomes(id, { status: 'exited', exitCode: 4 });
  });
});

// Only root can make a small disk to fill.
const canMount = spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'tmpfs', '/tmp']).status === 0;

describe.runIf(canMount)('on a full disk', () => {
  const drover = useDrover({}, ({ dataDir }) => {
    mkdirSync(dataDir);
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=160m,mode=700', 'tmpfs', dataDir]);
  });
  afterAll(async () => {
    await drover.cli(['stop', '--all']);
    execFileSync('umount', ['--lazy', drover.dataDir]);
  });

  test('terminals go on, the cause is named, and the log catches up once there is room', async () => {
    const { id } = await drover.session();
    const viewer = await watch(drover, id);
    const problems = problemsOf(viewer);
    const filler = join(drover.dataDir, 'filler');
    spawnSync('dd', ['if=/dev/zero', `of=${filler}`, 'bs=1M']);

    viewer.type('seq 30000; echo $((6 * 7))th\r');
    await viewer.sees('42th');
    await until('the page to be told', () => problems.codes.includes('disk_full'));
    const upload = drover.api.call('sessions.attachFile', { id, name: 'a' }, { body: Buffer.alloc(2 ** 20) });
    expect(await refusal(upload)).toMatchObject({ code: 'disk_full', message: 'The disk is full.' });

    rmSync(filler);
    await until('all to be well', async () => problems.codes.length === 0 && isReady(drover));
    const numbers = Array.from({ length: 30_000 }, (_, index) => `${index + 1}\r\n`).join('');
    await until('the whole log', async () => (await drover.log(id)).includes(`${numbers}42th`));
    await drover.becomes(id, { notice: null });
  });
});
