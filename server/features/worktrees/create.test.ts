// Making, importing and describing workspaces.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addUser, refusal, useDrover } from '@/e2e/support/suite';
import { addProject, lines, newProject, newRepository } from '@/e2e/support/workspaces';

const drover = useDrover();

test('five at once from one prompt get a branch and a folder each, outside the project', async () => {
  const main = await newProject(drover);
  const prompt = 'Please fix the login bug!';
  const all = await Promise.all(
    Array.from({ length: 5 }, async () => (await main.start({ prompt })).ready()),
  );
  expect(all.map((one) => one.git('branch', '--show-current')).sort()).toEqual(
    ['', '-2', '-3', '-4', '-5'].map((end) => `fix-login-bug${end}`),
  );
  expect(new Set(all.map(({ dir }) => dir)).size).toBe(5);
  for (const one of all) expect(one.dir.startsWith(drover.dataDir)).toBe(true);
  expect(await all[0].get()).toMatchObject({ base: 'main', baseCommit: main.head(), isMain: false });
  expect(main.status()).toBe('');
});

test('from a tag, a commit, an existing branch, and a branch that only the remote has', async () => {
  const main = await newProject(drover);
  const first = main.head();
  main.git('tag', 'v1');
  main.git('branch', 'old');
  main.commit({ 'b.txt': 'b' });
  const other = main.withRemote();
  const theirs = other.commit({ 'c.txt': 'c' });
  other.git('push', 'origin', 'HEAD:theirs');
  await main.call('git.fetch');

  expect((await main.branchOff('from-tag', 'v1')).head()).toBe(first);
  expect((await main.branchOff('from-commit', first.slice(0, 8))).head()).toBe(first);
  expect((await main.branchOff('old')).head()).toBe(first);
  const tracking = await main.branchOff('theirs');
  expect(tracking.git('rev-parse', 'HEAD', '@{upstream}')).toBe(`${theirs}\n${theirs}`);
  expect(await tracking.changes()).toEqual({ 'c.txt': 'added +1 -0' });
});

test.each([
  'feat/ü-日本語🐑',
  `a"b'c$(x);&|<>#%`,
  '@',
  'v1',
  'refs/heads/x',
  'a.txt',
  'x/-y',
  'l'.repeat(200),
])('the branch %s goes from creation to a merge', async (branch) => {
  const main = await newProject(drover, undefined, `my "shop": ü`);
  main.git('tag', 'v1');
  const work = await main.branchOff(branch);
  work.write({ 'b.txt': 'b\n' });
  await work.call('workspaces.archive');
  await work.call('workspaces.restore');
  await work.ready();
  expect(await work.call('workspaces.summary')).toMatchObject({ branch, diff: { files: 1 } });
  await work.call('git.merge', { uncommitted: 'commit' });
  expect(main.read('b.txt')).toBe('b\n');
  await work.call('workspaces.delete');
  expect(main.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main\nrefs/tags/v1');
});

test.each([
  [{ branch: 'two words' }, 'Git does not allow'],
  [{ branch: '--force' }, 'Git does not allow'],
  [{ branch: 'main' }, 'is checked out in'],
  [{ branch: 'main/sub' }, 'main'],
  [{ branch: 'new', base: '--all' }, 'no branch, tag or commit'],
])('%o is refused, and leaves nothing behind', async (input, said) => {
  const main = await newProject(drover);
  expect((await refusal(main.start(input))).message).toContain(said);
  expect(main.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main');
  expect(main.git('worktree', 'list').split('\n')).toHaveLength(1);
});

test('a plain folder and a repository with no commit have their main workspace only', async () => {
  mkdirSync(join(drover.home, 'plain'));
  const plain = await addProject(drover, { path: '~/plain' });
  expect(await plain.get()).toMatchObject({ git: 'none', status: 'ready' });
  expect(await plain.changes()).toEqual({});
  expect((await refusal(plain.start())).hint).toContain('git init');

  const empty = await newProject(drover, {});
  empty.write({ 'a.txt': 'a\n' });
  expect(await empty.get()).toMatchObject({ git: 'empty', branch: 'main' });
  expect(await empty.changes()).toEqual({ 'a.txt': 'added +1 -0' });
  expect((await refusal(empty.start())).message).toContain('no commit');
  await empty.call('changes.stage');
  await empty.call('changes.unstage');
  await empty.call('git.commit', { message: 'First', all: true });
  expect((await empty.branchOff()).read('a.txt')).toBe('a\n');
});

test('a worktree made by hand is imported, and one removed by hand is noticed and made again', async () => {
  const main = await newProject(drover);
  const { projectId } = main;
  const path = `${main.dir}-by-hand`;
  main.git('worktree', 'add', '-b', 'by-hand', path);
  const importable = async () => (await main.call('workspaces.listImportable', { projectId })).items;
  expect(await importable()).toEqual([{ path, branch: 'by-hand' }]);
  expect(await main.call('workspaces.import', { projectId, path })).toMatchObject({ status: 'ready', path });
  expect(await importable()).toEqual([]);
  const stranger = newRepository(drover).dir;
  expect((await refusal(main.call('workspaces.import', { projectId, path: stranger }))).code).toBe(
    'invalid_input',
  );

  const work = await main.branchOff();
  work.commit({ 'b.txt': 'b' });
  rmSync(work.dir, { recursive: true });
  expect(await work.get()).toMatchObject({ status: 'failed', missing: true });
  await work.call('workspaces.retry');
  expect((await work.ready()).read('b.txt')).toBe('b');
});

test('the summary tells how the base differs from its remote', async () => {
  const main = await newProject(drover);
  const other = main.withRemote();
  other.commit({ 'theirs.txt': '1' });
  other.git('push');
  main.commit({ 'mine.txt': '1' });
  const baseCommit = main.commit({ 'mine.txt': '2' });
  await main.call('git.fetch');

  const work = await main.branchOff();
  work.commit({ 'a.txt': lines({ 1: 'one' }) });
  work.write({ 'new.txt': '1\n2\n' });
  main.commit({ 'mine.txt': '3' });
  expect(await work.get()).toMatchObject({ baseCommit });
  expect(await work.call('workspaces.summary')).toMatchObject({
    diff: { files: 2, additions: 3, deletions: 1 },
    uncommittedFiles: 1,
    base: { name: 'main', ahead: 1, behind: 1 },
    baseUpstream: { name: 'origin/main', ahead: 3, behind: 1 },
  });
});

test('workspaces that touch the same files are warned, committed or not', async () => {
  const main = await newProject(drover);
  const [mine, near, clash, apart] = await Promise.all(
    ['mine', 'near', 'clash', 'apart'].map((branch) => main.branchOff(branch)),
  );
  mine.write({ 'a.txt': lines({ 1: 'mine' }) });
  near.commit({ 'a.txt': lines({ 30: 'near' }) });
  clash.write({ 'a.txt': lines({ 1: 'clash' }) });
  apart.write({ 'b.txt': 'b' });
  const objects = main.git('count-objects');
  const { overlaps } = await mine.call('workspaces.summary');
  expect(overlaps.sort((a, b) => a.branch.localeCompare(b.branch))).toEqual([
    { workspaceId: clash.id, branch: 'clash', files: ['a.txt'], conflicts: ['a.txt'] },
    { workspaceId: near.id, branch: 'near', files: ['a.txt'], conflicts: [] },
  ]);
  expect(main.git('count-objects')).toBe(objects);
});

test("another user's workspace does not exist", async () => {
  const work = await (await newProject(drover)).branchOff();
  const { api } = await addUser(drover, 'member', 'member');
  const input = { id: work.id, projectId: work.projectId };
  for (const action of [
    'workspaces.create',
    'workspaces.archive',
    'workspaces.log',
    'workspaces.prune',
    'changes.list',
    'comments.list',
    'checkpoints.list',
    'git.merge',
  ])
    expect((await refusal(api.call(action, input))).code, action).toBe('not_found');
});
