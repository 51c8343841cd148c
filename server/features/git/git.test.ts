// Commits, branches, remotes and landing.
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { lines, newProject, playAgent } from '@/e2e/support/workspaces';

const drover = useDrover();

async function pair(files?) {
  const main = await newProject(drover, files);
  return { main, work: await main.branchOff() };
}

test('a commit keeps its message as it is, runs hooks, and shows in the log', async () => {
  const { main, work } = await pair();
  work.write({ 'b.txt': 'b', 'c.txt': 'c' });
  const message = '--amend $(x)\n\n# Not a comment';
  expect((await refusal(work.call('git.commit', { message }))).message).toBe('Nothing is staged.');
  await work.call('changes.stage', { paths: ['b.txt'] });
  await work.call('git.commit', { message });
  expect([work.git('log', '-1', '--format=%B'), work.status()]).toEqual([message, '?? c.txt']);

  const page = await work.call('git.log', { limit: 1 });
  expect(page.items).toMatchObject([
    { id: work.head(), subject: '--amend $(x)', author: 'Test', ahead: true },
  ]);
  expect(await work.call('git.log', { cursor: page.nextCursor })).toMatchObject({
    items: [{ subject: 'Start', ahead: false }],
    nextCursor: null,
  });

  main.git('config', 'user.name', '');
  expect((await refusal(work.call('git.commit', { message, all: true }))).message).toBe(
    'git needs your name and email address before it can commit.',
  );
  main.git('config', '--unset', 'user.name');

  writeFileSync(main.path('.git/hooks/pre-commit'), '#!/bin/sh\necho Lint says no; exit 1', { mode: 0o755 });
  expect((await refusal(work.call('git.commit', { message, all: true }))).message).toContain('Lint says no');
});

test('branches are made, switched to and deleted, but not with commits that are nowhere else', async () => {
  const { work } = await pair();
  await work.call('git.switchBranch', { branch: 'idea', create: true });
  work.commit({ 'b.txt': 'b' });
  expect(await work.get()).toMatchObject({ branch: 'idea' });
  await work.call('git.switchBranch', { branch: 'work' });
  expect((await refusal(work.call('git.deleteBranch', { branch: 'idea' }))).message).toContain(
    'lose 1 commit',
  );
  expect((await refusal(work.call('git.deleteBranch', { branch: 'main' }))).message).toContain('checked out');
  await work.call('git.deleteBranch', { branch: 'idea', force: true });
  expect((await work.call('git.branches')).items.map(({ name }) => name).sort()).toEqual(['main', 'work']);
});

test('two workspaces land at once, and uncommitted work in the main checkout stays as it was', async () => {
  const { main, work } = await pair({ 'a.txt': lines(), 'mine.txt': '1' });
  const other = await main.branchOff('other');
  work.commit({ 'a.txt': lines({ 1: 'work' }) });
  other.commit({ 'a.txt': lines({ 30: 'other' }) });
  main.write({ 'mine.txt': 'staged' });
  main.git('add', '--all');
  main.write({ 'mine.txt': 'not staged', 'new.txt': 'new' });

  await Promise.all([work, other].map((one) => one.call('git.merge')));
  expect(main.read('a.txt')).toBe(lines({ 1: 'work', 30: 'other' }));
  expect(main.status()).toBe('MM mine.txt\n?? new.txt');
  expect([main.git('show', ':mine.txt'), main.read('mine.txt')]).toEqual(['staged', 'not staged']);
  expect(await work.changes()).toEqual({});
  expect(await work.call('git.merge')).toMatchObject({ changed: false });
});

test.each([
  ['an edit', 'a.txt'],
  ['an untracked file', 'new.txt'],
  ['an ignored file', 'local.db'],
])('a merge that would overwrite %s in the main checkout is refused', async (_, path) => {
  const { main, work } = await pair({ 'a.txt': 'a', '.gitignore': '*.db' });
  work.commit({ '.gitignore': '', [path]: 'theirs' });
  main.write({ [path]: 'mine' });
  const head = main.head();
  expect((await refusal(work.call('git.merge'))).message).toContain(path);
  expect([main.head(), main.read(path)]).toEqual([head, 'mine']);
});

test('a base that is not checked out moves without touching the main checkout', async () => {
  const { main, work } = await pair();
  main.git('switch', '--create', 'elsewhere');
  const head = work.commit({ 'b.txt': 'b' });
  work.write({ 'left.txt': '' });
  expect((await refusal(work.call('git.merge'))).message).toContain('1 uncommitted file: left.txt');
  expect(await work.call('git.merge', { uncommitted: 'leave' })).toEqual({
    commit: head,
    changed: true,
    into: 'main',
  });
  expect([main.git('rev-parse', 'main'), main.has('b.txt'), work.status()]).toEqual([
    head,
    false,
    '?? left.txt',
  ]);
});

test('after a squash, further work on the same lines lands without a conflict', async () => {
  const { main, work } = await pair();
  work.commit({ 'a.txt': lines({ 1: 'one' }) }, 'One');
  work.commit({ 'b.txt': 'b' }, 'Two');
  await work.call('git.merge', { strategy: 'squash' });
  expect(main.git('log', '-1', '--format=%B')).toBe('Squash work\n\n- One\n- Two');
  expect(await work.changes()).toEqual({});
  expect(await work.call('workspaces.loss')).toMatchObject({ commits: 0 });

  work.commit({ 'a.txt': lines({ 1: 'again' }) }, 'Again');
  expect(await work.changes()).toEqual({ 'a.txt': 'modified +1 -1' });
  await work.call('git.merge', { strategy: 'squash' });
  expect(main.git('log', '--format=%s')).toBe('Again\nSquash work\nStart');
  expect(main.read('a.txt')).toBe(lines({ 1: 'again' }));
});

test('an update brings the base in, around uncommitted work', async () => {
  const { main, work } = await pair();
  work.commit({ 'b.txt': 'b' });
  work.write({ 'c.txt': 'c' });
  main.commit({ 'a.txt': 'newer' });
  expect(await work.call('git.update')).toMatchObject({ changed: true });
  expect([work.read('a.txt'), work.status()]).toEqual(['newer', '?? c.txt']);
  expect(Object.keys(await work.changes())).toEqual(['b.txt', 'c.txt']);
});

test('a conflict changes neither side, names its files, and can be handed to the agent', async () => {
  const { main, work } = await pair();
  main.commit({ 'a.txt': 'main', 'b "2".txt': 'main' });
  work.commit({ 'a.txt': 'work' });
  work.write({ 'b "2".txt': 'work' });
  const state = () => [main, work].map((one) => [one.head(), one.status(), one.read('a.txt')]);
  const before = state();

  await expect(work.call('git.update')).rejects.toMatchObject({ code: 'merge_conflict', files: ['a.txt'] });
  for (const strategy of ['merge', 'squash']) {
    await expect(work.call('git.merge', { strategy, uncommitted: 'commit' })).rejects.toMatchObject({
      code: 'merge_conflict',
      files: ['a.txt', 'b "2".txt'],
    });
  }
  expect(state()).toEqual(before);

  const agent = await playAgent(drover)(work.id);
  await work.call('git.handOverConflict');
  expect(await drover.sees(agent.id, 'git merge')).toContain('conflicts with main in:\n- "a.txt"');

  work.commit({});
  expect(() => work.git('merge', 'main')).toThrow();
  expect(await work.call('changes.list')).toMatchObject({
    operation: 'merge',
    files: [{ conflicted: true }, { conflicted: true }],
  });
  expect((await refusal(work.call('git.commit', { message: 'x', all: true }))).message).toContain(
    'conflicts in a.txt',
  );
});

test('push, a rejected push, and pull', async () => {
  const { main, work } = await pair();
  const other = main.withRemote();
  work.commit({ 'b.txt': 'b' });
  expect((await refusal(work.call('git.pull'))).hint).toBe('Push it first.');
  expect(await work.call('git.push')).toEqual({ remote: 'origin' });

  other.git('pull');
  other.git('switch', 'work');
  other.commit({ 'theirs.txt': 'x' });
  other.git('push');
  work.commit({ 'c.txt': 'c' });
  expect((await refusal(work.call('git.push'))).hint).toContain('Pull first');
  await work.call('git.pull');
  await work.call('git.push');
  other.git('pull');
  expect([other.head(), work.has('theirs.txt')]).toEqual([work.head(), true]);
});

test('a remote that wants a password is an error, and a stored one is never shown', async () => {
  const { work } = await pair();
  const forge = createServer((_, response) => response.writeHead(401, { 'www-authenticate': 'Basic' }).end());
  await new Promise((resolve) => forge.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void forge.close());
  const address = `127.0.0.1:${forge.address().port}/shop.git`;

  await work.call('git.addRemote', { name: 'origin', url: `http://${address}` });
  expect((await refusal(work.call('git.fetch'))).hint).toContain('cannot answer prompts');
  await work.call('git.removeRemote', { name: 'origin' });
  await work.call('git.addRemote', { name: 'origin', url: `http://me:hunter2@${address}` });
  const said = [
    await refusal(work.call('git.push')),
    await work.call('git.remotes'),
    await work.call('events.list'),
  ];
  expect(said[1].items).toEqual([{ name: 'origin', url: `http://${address}` }]);
  expect(JSON.stringify(said)).not.toContain('hunter2');
});

test('a pull request is opened through gh, after a push; an existing one is the answer too', async () => {
  const { main, work } = await pair();
  const other = main.withRemote();
  const head = work.commit({ 'b.txt': 'b' });
  const url = 'https://forge.example/shop/pull/7';
  const gh = (script) => writeFileSync(join(drover.bin, 'gh'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  const open = () => work.call('git.openPullRequest', { title: '--web $(x)', body: 'Why', draft: true });

  gh(`{ printf '%s\\n' "$@"; cat; } > asked; echo ${url}`);
  expect(await work.call('git.remotes')).toMatchObject({ canOpenPullRequest: true });
  expect(await open()).toEqual({ url });
  expect(work.read('asked')).toBe('pr\ncreate\n--title=--web $(x)\n--body-file=-\n--base=main\n--draft\nWhy');
  expect(other.git('ls-remote', 'origin', 'work')).toContain(head);
  gh(`printf 'a pull request for branch "work" into branch "main" already exists:\\n${url}\\n' >&2; exit 1`);
  expect(await open()).toEqual({ url });
  gh('echo Not logged in >&2; exit 4');
  expect((await refusal(open())).message).toContain('Not logged in');
});
