// Changes, staging, comments and checkpoints.
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ODD_NAMES } from '@/e2e/support/files';
import { refusal, useDrover } from '@/e2e/support/suite';
import { lines, newProject, playAgent } from '@/e2e/support/workspaces';
import { LIMITS } from '@/lib/limits';

const drover = useDrover();
const workspace = async (files?) => (await newProject(drover, files)).branchOff();
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const HUGE = 'x'.repeat(LIMITS.snapshotFileBytes + 1);

test('changes are all work since the fork, whatever the base has done since', async () => {
  const main = await newProject(drover, {
    'a.txt': lines(),
    'old.txt': lines({ 5: 'old' }).toUpperCase(),
    'gone.txt': 'x\n',
    'run.sh': '',
  });
  const work = await main.branchOff();
  main.commit({ 'later.txt': 'x' });
  const commit = work.commit({ 'a.txt': lines({ 1: 'one' }) });
  work.write({ 'gone.txt': null });
  work.git('add', '--all');
  work.write({
    'new/name.txt': work.read('old.txt'),
    'old.txt': null,
    'logo.png': Buffer.from([0, 1]),
    'huge.log': HUGE,
  });
  chmodSync(work.path('run.sh'), 0o755);

  expect((await work.call('changes.list')).files).toMatchObject([
    { path: 'a.txt', status: 'modified', additions: 1, deletions: 1, staged: false, unstaged: false },
    { path: 'gone.txt', status: 'deleted', deletions: 1, staged: true },
    { path: 'huge.log', status: 'added', kind: 'huge' },
    { path: 'logo.png', status: 'added', kind: 'binary', unstaged: true },
    { path: 'new/name.txt', status: 'renamed', previousPath: 'old.txt' },
    { path: 'run.sh', status: 'modified', additions: 0 },
  ]);
  expect(await work.changes({ scope: 'staged' })).toEqual({ 'gone.txt': 'deleted +0 -1' });
  expect(await work.changes({ scope: 'commit', ref: commit })).toEqual({ 'a.txt': 'modified +1 -1' });
  expect(await work.call('changes.diff', { path: 'run.sh' })).toMatchObject({
    oldMode: '100644',
    newMode: '100755',
  });
  expect(await work.call('changes.diff', { path: 'huge.log' })).toMatchObject({ kind: 'huge', hunks: [] });
  expect((await refusal(work.call('changes.diff', { path: '../shop/a.txt' }))).code).toBe('not_found');
});

test('any name is listed, shown, staged, unstaged and discarded, alone', async () => {
  const work = await workspace();
  work.write(Object.fromEntries([...ODD_NAMES, 'bystander'].map((name) => [name, 'odd\n'])));
  for (const path of ODD_NAMES) {
    expect((await work.call('changes.diff', { path })).hunks[0].lines, path).toEqual(['+odd']);
    await work.call('changes.stage', { paths: [path] });
    expect(await work.changes({ scope: 'staged' })).toEqual({ [path]: 'added +1 -0' });
    await work.call('changes.unstage', { paths: [path] });
    await work.call('changes.discard', { paths: [path] });
  }
  expect(work.status()).toBe('?? bystander');
});

test('text in UTF-16 and in Windows-1252 has a readable diff, and HTML is served as plain text', async () => {
  const work = await workspace({ 'wide.txt': utf16('one\r\n'), 'old.txt': 'cafe\n' });
  work.write({
    'wide.txt': utf16('two\r\n'),
    'old.txt': Buffer.from('café\n', 'latin1'),
    'x.html': '<script>',
    'x.svg': '<svg/>',
  });
  const linesOf = async (path) => (await work.call('changes.diff', { path })).hunks[0].lines;
  expect(await linesOf('wide.txt')).toEqual(['-one\r', '+two\r']);
  expect(await linesOf('old.txt')).toEqual(['-cafe', '+café']);
  const headers = async (path) =>
    (await drover.api.open('changes.content', { id: work.id, path, side: 'new' })).headers;
  expect((await headers('x.html')).get('content-type')).toContain('text/plain');
  expect((await headers('x.svg')).get('content-security-policy')).toContain('sandbox');
});

test('a viewed mark lasts until the file changes again', async () => {
  const work = await workspace();
  work.write({ 'a.txt': 'one' });
  const file = async () => (await work.call('changes.list')).files[0];
  await work.call('changes.markViewed', { path: 'a.txt', version: (await file()).version });
  work.commit({});
  expect((await file()).viewed).toBe(true);
  work.write({ 'a.txt': 'two' });
  expect((await file()).viewed).toBe(false);
});

test('one hunk is staged, unstaged and discarded, and the discard undone', async () => {
  const text = (changed?) => lines(changed, '\r\n');
  const work = await workspace({ 'a.txt': text() });
  work.write({ 'a.txt': text({ 1: 'first', 30: 'last' }) });
  const hunk = async (scope, index) => {
    const { version } = await work.call('changes.diff', { path: 'a.txt', scope });
    return { paths: ['a.txt'], hunk: { version, index } };
  };
  const stale = await hunk('unstaged', 1);
  await work.call('changes.stage', stale);
  expect(work.git('show', ':a.txt')).toBe(text({ 30: 'last' }).trimEnd());
  expect((await refusal(work.call('changes.discard', stale))).message).toContain('has changed since');
  await work.call('changes.unstage', await hunk('staged', 0));
  expect(work.status()).toBe(' M a.txt');

  const { checkpointId } = await work.call('changes.discard', await hunk('unstaged', 0));
  expect(work.read('a.txt')).toBe(text({ 30: 'last' }));
  work.write({ 'since.txt': 'stays' });
  await work.call('checkpoints.undo', { checkpointId });
  expect([work.read('a.txt'), work.read('since.txt')]).toEqual([text({ 1: 'first', 30: 'last' }), 'stays']);
});

test('discarding everything spares what it could not bring back', async () => {
  const work = await workspace({ 'a.txt': 'a', 'b.txt': 'b', '.gitignore': '*.db' });
  work.write({
    'a.txt': 'changed',
    'b.txt': null,
    'new/c.txt': 'c',
    'huge.log': HUGE,
    'local.db': 'ignored',
  });
  const status = work.status();
  expect((await refusal(work.call('changes.discard', { paths: ['huge.log'] }))).message).toContain(
    'could not be undone',
  );
  const { checkpointId } = await work.call('changes.discard');
  expect([work.status(), work.has('new'), work.has('local.db')]).toEqual(['?? huge.log', false, true]);
  await work.call('checkpoints.undo', { checkpointId });
  expect(work.status()).toBe(status);
});

test('watching the changes never gets in the way of an agent that commits in a loop', async () => {
  const work = await workspace();
  const loop =
    'for n in $(seq 60); do echo $n > a.txt; echo > $n.tmp; git add a.txt; git commit -qm $n; rm $n.tmp; done';
  let running = true;
  const agent = promisify(execFile)('bash', ['-ec', loop], { cwd: work.dir, env: drover.env });
  const watcher = async (action) => {
    while (running) await work.call(action);
  };
  await Promise.all([
    agent.finally(() => (running = false)),
    watcher('changes.list'),
    watcher('workspaces.summary'),
  ]);
  expect((await work.call('workspaces.summary')).base.ahead).toBe(60);
});

test('comments go to the agent as one prompt, once', async () => {
  const work = await workspace();
  const add = (fields) => work.call('comments.create', { path: 'a.txt', ...fields });
  const first = await add({ line: 3, quote: 'line 3', text: 'Why?' });
  await add({ line: 7, side: 'old', text: 'Keep \x1b[201~ this.' });
  await work.call('comments.delete', { commentId: (await add({ line: 9, text: 'Never mind' })).id });
  await work.call('comments.update', { commentId: first.id, text: 'Rename it.' });
  expect((await refusal(work.call('comments.send'))).message).toContain('No agent is running');

  const agent = await playAgent(drover)(work.id);
  const tries = await Promise.allSettled([work.call('comments.send'), work.call('comments.send')]);
  expect(tries.flatMap((one) => one.value ?? [])).toEqual([{ sessionId: agent.id, comments: 2 }]);
  expect(await drover.sees(agent.id, 'this.')).toMatch(
    /1\. "a\.txt", line 3:\n> line 3\nRename it\.\n\n2\. "a\.txt", line 7 of the old version:\nKeep .* this\.$/,
  );
  expect((await work.call('comments.list')).items.map(({ sentAt }) => sentAt !== null)).toEqual([true, true]);
});

test('each turn gets a checkpoint that leaves index and branch alone, and any can be rolled back to', async () => {
  const work = await workspace();
  work.write({ 'before.txt': 'mine\n' });
  const index = () => readFileSync(work.git('rev-parse', '--path-format=absolute', '--git-path', 'index'));
  const untouched = [work.head(), index()];
  const agent = await playAgent(drover)(work.id);
  const list = async () => (await work.call('checkpoints.list')).items;
  for (const [turn, text] of ['echo 1 > one.txt', 'echo 2 > two.txt; rm a.txt'].entries()) {
    await drover.api.call('sessions.prompt', { id: agent.id, text });
    await expect.poll(list).toHaveLength(turn + 2);
  }
  const [second, first, start] = await list();
  expect([second.kind, first.kind, start.kind]).toEqual(['turn', 'turn', 'start']);
  expect(await work.changes({ scope: 'checkpoint', ref: second.id })).toEqual({
    'a.txt': 'deleted +0 -30',
    'two.txt': 'added +1 -0',
  });

  work.git('gc', '--prune=now');
  const status = work.status();
  const { checkpointId } = await work.call('checkpoints.rollBack', { checkpointId: start.id });
  expect(work.status()).toBe('?? before.txt');
  await work.call('checkpoints.undo', { checkpointId });
  expect(work.status()).toBe(status);
  await work.call('checkpoints.rollBack', { checkpointId: first.id });
  expect(work.status()).toBe('?? before.txt\n?? one.txt');
  expect([work.head(), index()]).toEqual(untouched);
});
