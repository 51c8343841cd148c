// Archiving, restoring, deleting and pruning: no work is lost unless a person has been told.
import { chmodSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isAlive } from '@/e2e/support/drover';
import { ODD_NAMES } from '@/e2e/support/files';
import { refusal, useDrover } from '@/e2e/support/suite';
import { lines, newProject, newRepository } from '@/e2e/support/workspaces';
import { LIMITS } from '@/lib/limits';

const drover = useDrover();

async function archiveAndRestore(work, between = () => undefined) {
  expect(await work.call('workspaces.archive')).toMatchObject({ status: 'archived', problem: null });
  expect(work.has('.')).toBe(false);
  between();
  await work.call('workspaces.restore');
  await work.ready();
}

test('every kind of unsaved work comes back, also after git has collected its garbage', async () => {
  const main = await newProject(drover, {
    ...{ 'a.txt': lines(), 'gone.txt': 'x', 'was-file': 'x', 'was-dir/x': 'x', 'unwatched.txt': 'x' },
    ...{ '.gitignore': '*.db\nnode_modules\n', '.gitattributes': '*.txt text' },
  });
  const work = await main.branchOff();
  const head = work.commit({ 'unpushed.txt': 'commit' });
  work.write({ 'a.txt': lines({ 1: 'staged' }), 'only-staged.txt': 'staged' });
  work.git('add', '--all');
  work.git('update-index', '--assume-unchanged', 'unwatched.txt');
  work.write({ 'gone.txt': null, 'was-file': null, 'was-dir': null, 'only-staged.txt': null });
  const files = {
    ...{ 'a.txt': lines({ 1: 'staged', 30: 'not staged' }), 'crlf.txt': 'a\r\nb\r\n', 'run.sh': 'true' },
    ...{ 'was-file/x': 'folder', 'was-dir': 'file', 'local.db': 'ignored', 'unwatched.txt': 'edited' },
    ...{ 'huge.bin': 'x'.repeat(LIMITS.snapshotFileBytes + 1), 'nested/inner.txt': 'nested' },
    ...Object.fromEntries(ODD_NAMES.map((name) => [name, 'odd'])),
  };
  work.write({ ...files, 'node_modules/built.js': '' });
  work.git('init', 'nested');
  chmodSync(work.path('run.sh'), 0o755);
  symlinkSync('a.txt', work.path('link'));
  const [status, staged] = [work.status(), work.git('diff', '--cached')];

  await archiveAndRestore(work, () => {
    expect(main.git('show', `refs/drover/${work.id}/archive:run.sh`)).toBe('true');
    main.git('branch', '--delete', '--force', 'work');
    main.git('gc', '--prune=now');
  });
  expect(Object.keys(files).filter((path) => work.read(path) !== files[path])).toEqual([]);
  expect([work.head(), work.git('branch', '--show-current')]).toEqual([head, 'work']);
  expect(work.git('diff', '--cached')).toBe(staged);
  expect(work.status().replace(' M unwatched.txt\n', '')).toBe(status);
  expect(statSync(work.path('run.sh')).mode & 0o111).toBe(0o111);
  expect(readlinkSync(work.path('link'))).toBe('a.txt');
  expect(work.has('node_modules')).toBe(false);
});

test('work in a submodule comes back, commits and all', async () => {
  const [main, library] = [await newProject(drover), newRepository(drover, { 'lib.txt': 'one' })];
  main.git('-c', 'protocol.file.allow=always', 'submodule', 'add', library.dir, 'lib');
  main.commit({});
  const work = await main.branchOff();
  work.write({ 'lib/lib.txt': 'two' });
  work.git('-C', 'lib', 'commit', '--all', '--message', 'Only here');
  work.write({ 'lib/new.txt': 'new' });
  expect((await work.call('workspaces.loss')).uncommittedFiles).toEqual(['lib']);
  for (let round = 0; round < 2; round++) await archiveAndRestore(work);
  expect(work.git('-C', 'lib', 'log', '--format=%s')).toBe('Only here\nStart');
  expect(work.read('lib/new.txt')).toBe('new');
  expect(main.read('lib/lib.txt')).toBe('one');
  expect(main.status()).toBe('');
});

test('archiving ends the sessions and runs the stop script, and what they write last is kept', async () => {
  const main = await newProject(drover, { 'drover.toml': 'stop = ["echo stopped >> last", "exit 3"]' });
  const work = await main.branchOff();
  const script = "trap 'echo bye > last; exit' TERM HUP; echo up; while :; do sleep 0.1; done";
  const session = await drover.session(script, { workspaceId: work.id });
  await drover.sees(session.id, 'up');
  expect((await work.call('workspaces.archive')).problem.message).toContain('exit code 3');
  expect(isAlive(session.pid)).toBe(false);
  expect((await drover.get(session.id)).archivedAt).not.toBeNull();
  expect((await refusal(drover.session('true', { workspaceId: work.id }))).hint).toContain('Restore');
  expect((await refusal(drover.api.call('sessions.restore', session))).hint).toContain('Restore');

  await work.call('workspaces.restore');
  expect((await work.ready()).read('last')).toBe('bye\nstopped\n');
  expect((await drover.get(session.id)).archivedAt).toBeNull();
});

test('plain git can bring archived changes back', async () => {
  const main = await newProject(drover);
  const work = await main.branchOff();
  work.write({ 'a.txt': 'changed', 'new.txt': 'new' });
  await work.call('workspaces.archive');
  main.git('stash', 'apply', '--index', `refs/drover/${work.id}/archive`);
  expect([main.read('a.txt'), main.read('new.txt')]).toEqual(['changed', 'new']);
});

test('a branch that has moved meanwhile is left alone', async () => {
  const main = await newProject(drover);
  const work = await main.branchOff();
  const head = work.commit({ 'b.txt': 'b' });
  await archiveAndRestore(work, () => main.git('branch', '--force', 'work', 'main'));
  expect(await work.get()).toMatchObject({ branch: 'work-restored' });
  expect([work.head(), main.git('rev-parse', 'work')]).toEqual([head, main.head()]);
});

test('the main workspace, a locked worktree and an unfinished merge are refused', async () => {
  const main = await newProject(drover);
  const work = await main.branchOff();
  for (const action of ['workspaces.archive', 'workspaces.delete'])
    expect((await refusal(main.call(action))).message).toContain("project's own folder");
  main.git('worktree', 'lock', work.dir);
  expect((await refusal(work.call('workspaces.archive'))).message).toContain('locked');
  main.git('worktree', 'unlock', work.dir);
  main.commit({ 'a.txt': 'main' });
  work.commit({ 'a.txt': 'work' });
  expect(() => work.git('merge', 'main')).toThrow();
  expect((await refusal(work.call('workspaces.archive'))).message).toContain('A merge is under way');
});

test.each([false, true])('deleting says what would be lost (archived: %s)', async (archived) => {
  const main = await newProject(drover, { '.gitignore': '.env\n*.db\n' });
  main.write({ '.env': 'copy' });
  const work = await main.branchOff();
  work.commit({ 'b.txt': 'b' });
  work.write({ 'c.txt': 'c', 'local.db': 'own' });
  const session = await drover.session('cat', { workspaceId: work.id });
  if (archived) await work.call('workspaces.archive');

  expect(await work.call('workspaces.loss')).toEqual({
    ...{ uncommittedFiles: ['c.txt'], ignoredFiles: ['local.db'] },
    ...{ commits: 1, sessions: 1, deletesBranch: true },
  });
  expect(await work.call('workspaces.loss', { keepBranch: true })).toMatchObject({ commits: 0 });
  expect((await refusal(work.call('workspaces.delete'))).message).toBe(
    'Deleting it would lose 1 uncommitted file, 1 ignored file, 1 commit.',
  );
  await work.call('workspaces.delete', { force: true });
  expect(main.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main');
  expect(work.has('.')).toBe(false);
  expect((await refusal(drover.get(session.id))).code).toBe('not_found');
});

test('deleting keeps a branch that Drover did not make', async () => {
  const main = await newProject(drover);
  main.git('branch', 'mine');
  const work = await main.branchOff('mine');
  const head = work.commit({ 'b.txt': 'b' });
  await work.call('workspaces.delete');
  expect(main.git('rev-parse', 'mine')).toBe(head);
});

test('pruning finds the merged, the squashed and the orphaned, and starts with a dry run', async () => {
  const main = await newProject(drover);
  const names = ['merged', 'squashed', 'orphaned', 'dirty', 'busy', 'unmerged', 'new'];
  const work = {};
  for (const name of names) work[name] = await main.branchOff(name);
  for (const name of names.slice(0, -1)) work[name].commit({ [name]: name });
  for (const name of ['merged', 'dirty', 'busy']) main.git('merge', name);
  main.git('merge', '--squash', 'squashed');
  main.commit({});
  work.dirty.write({ more: 'x' });
  await drover.session('cat', { workspaceId: work.busy.id });
  rmSync(work.orphaned.dir, { recursive: true });

  const prune = async (input = {}) => {
    const { items } = await main.call('workspaces.prune', { projectId: main.projectId, ...input });
    return items.map(({ branch, reason }) => `${branch}: ${reason}`).sort();
  };
  expect(await prune()).toEqual(['merged: merged', 'orphaned: orphaned', 'squashed: merged']);
  expect(work.merged.has('.')).toBe(true);
  await prune({ dryRun: false, only: [work.merged.id, work.orphaned.id, work.unmerged.id] });
  expect(await prune()).toEqual(['squashed: merged']);
  expect(names.filter((name) => !work[name].has('.'))).toEqual(['merged', 'orphaned']);
});
