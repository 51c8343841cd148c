// One machine becomes two, as docs/backup.md has it, and each way back from a loss. The tests build on each other.
import { readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import postgres from 'postgres';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { PASSPHRASE, SHOWS_TOKEN } from '@/e2e/support/backups';
import { Drover } from '@/e2e/support/drover';
import { nodeBecomes, Nodes } from '@/e2e/support/nodes';
import { outsidePostgres } from '@/e2e/support/outside-postgres';
import { latch, taskProject } from '@/e2e/support/tasks';

// Each starts several servers.
vi.setConfig({ testTimeout: 240_000 });

const outside = outsidePostgres();
const nodes = new Nodes();
const alpha = Object.assign(new Drover({ args: ['--node-name', 'alpha'] }), { name: 'alpha' });
const { call } = alpha.api;
let url, beta, far;

const restore = (node, file, ...flags) =>
  node.cli(['restore', file, '--passphrase', '-', ...flags], { input: PASSPHRASE });
async function snapshotOf(node) {
  const { name } = await call('backups.create', { node: node.name, passphrase: PASSPHRASE });
  return alpha.write(name, readFileSync(join(node.dataDir, 'backups', name)));
}
async function lose(node) {
  await node.cli(['stop', '--all']);
  rmSync(node.dataDir, { recursive: true });
}

beforeAll(async () => {
  nodes.all.push(alpha);
  [url] = await Promise.all([outside.start(), alpha.serve()]);
  nodes.databaseUrl = url;
});
afterAll(async () => {
  await nodes.dispose();
  await outside.dispose();
});

test('the embedded database moves, with logins, secrets, running sessions and tasks', async () => {
  const project = await taskProject(alpha);
  const secret = { name: 'API_TOKEN', value: 'hush', secret: true };
  await call('variables.set', { scope: 'project', id: project.id, ...secret });
  const session = await alpha.session('echo before; read line; echo "got $line"; cat');
  await alpha.sees(session.id, 'before');
  const held = latch(alpha);
  const running = await project.add(`${held.wait}; echo 1 > one.txt`);
  await held.reached();
  await call('queue.update', { paused: true });
  const queued = await project.add('echo 2 > two.txt');

  const move = (to = url) => alpha.cli(['move-database', '--database-url', to]);
  expect((await move()).stderr).toContain('drover stop');
  await alpha.cli(['stop']);
  expect((await move(url.replace('sesame', 'wrong'))).stderr).toContain('Cannot use the database');
  expect(await move()).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Moved/) });
  expect((await move()).stderr).toContain('has been moved');
  await expect(alpha.serve()).rejects.toThrow(/has been moved.*--database-url/s);

  alpha.options.args.push('--database-url', url);
  await alpha.serve();
  expect(await alpha.get(session.id)).toMatchObject({ status: 'running', pid: session.pid });
  await call('driving.send', { id: session.id, text: 'it' });
  await alpha.sees(session.id, /before.*got it/s);
  const { id } = await alpha.session(SHOWS_TOKEN, { workspaceId: project.mainWorkspaceId });
  await alpha.sees(id, 'token=hush');
  held.open();
  await call('queue.update', { paused: false });
  for (const task of [running, queued]) await project.becomes(task, { status: 'done', attempt: 1 });
});

test('a second node then joins', async () => {
  beta = await nodes.add('beta', { args: ['--root', tmpdir()] });
  expect((await nodeBecomes(alpha, beta, true)).details).toMatchObject({ hasKey: true, problems: [] });
  far = await beta.session('echo from afar; cat');
  await alpha.sees(far.id, 'from afar');
});

test('a lost node comes back from its own snapshot, and the database keeps what came since', async () => {
  const file = await snapshotOf(beta);
  const later = await alpha.project('later');
  await lose(beta);

  expect((await restore(beta, file, '--database-url', url)).stderr).toMatch(
    /A Drover is running on that database.*--files-only/s,
  );
  expect((await restore(beta, file, '--files-only')).stdout).toContain('files of the node beta');
  await beta.serve();
  expect(await nodeBecomes(alpha, beta, true)).toMatchObject({ id: beta.id, details: { hasKey: true } });
  await alpha.becomes(far.id, { status: 'lost' });
  await alpha.sees(far.id, 'from afar');
  expect((await beta.api.call('projects.get', { id: later.id })).name).toBe('later');
});

test('a lost database comes back with one node, once the others have stopped', async () => {
  const file = await snapshotOf(alpha);
  await lose(alpha);
  const sql = postgres(url, { onnotice: () => undefined });
  onTestFinished(() => sql.end());
  await sql`drop schema public, drizzle, pgboss cascade`;
  await sql`create schema public`;

  expect((await restore(alpha, file, '--database-url', url)).stderr).toContain('A Drover is running');
  await beta.cli(['stop']);
  const { stdout, stderr } = await restore(alpha, file, '--database-url', url);
  expect(stdout + stderr).toMatch(/This is the node alpha\. The others .*: beta\./);
  await alpha.serve();
  await beta.serve();
  expect((await call('nodes.list', {})).items).toMatchObject([
    { id: 'first', name: 'alpha', isThis: true },
    { id: beta.id, online: true, details: { hasKey: true } },
  ]);
  await alpha.sees(far.id, 'from afar');
});

test("a user's export from two nodes restores onto one", async () => {
  const { path } = await alpha.project('twin');
  await call('projects.create', { path, node: 'beta' });
  const file = join(alpha.home, 'admin.drover-backup');
  const flags = ['--user', 'admin', '--node', 'beta', '--passphrase', '-'];
  const saved = await alpha.cli(['export', file, ...flags], { input: PASSPHRASE });
  expect(saved.stdout).toContain('It has the files of beta, and none from alpha');

  const single = new Drover();
  onTestFinished(() => single.dispose());
  expect((await restore(single, file, '--files-only')).stderr).toContain('no snapshot of a node');
  expect((await restore(single, file)).stdout).toMatch(/none from alpha.*same folder.*twin@first/s);
  await single.serve();
  const { items } = await single.api.call('projects.list', {});
  expect(new Set(items.map(({ nodeId }) => nodeId))).toEqual(new Set(['first']));
  expect(items.map((project) => project.path)).toEqual(expect.arrayContaining([path, `${path}@first`]));
  await single.sees(far.id, 'from afar');
});
