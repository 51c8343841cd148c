// Two Drovers, and a bare repository between them.
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { addStanding, bareRepository, standingHandle } from '@/e2e/support/standing';
import { refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const first = useDrover();
const { drover: second, script } = useChats();
const { call } = first.api;
let remote, here, there;
const inRemote = (name) => first.git(remote, 'show', `main:${name}`);
const sync = (drover, { id }) => drover.api.call('standing.sync', { id });
const failures = async () => (await call('inbox.list', {})).items.filter(({ kind }) => kind === 'failed');

beforeAll(async () => {
  remote = bareRepository(first, 'ada');
  here = await addStanding(first, { name: 'Ada', role: 'Releases', initiative: 'edits' });
  const when = { cron: '0 9 1 1 *', timeZone: 'Europe/Berlin' };
  const { id: standingId, projectId } = here;
  await call('schedules.create', { projectId, standingId, title: 'New year', prompt: 'Look back.', ...when });
});

test('each commit is pushed, and another Drover restores it with settings, schedules and memory', async () => {
  expect((await call('standing.setRemote', { id: here.id, remote })).remote).toMatchObject({
    pending: false,
  });
  await here.remember('The key is under the mat.');
  await here.pushed();
  const head = first.git(remote, 'rev-parse', 'main');

  const restored = await second.api.call('standing.clone', { remote, runSchedules: true });
  expect(restored).toMatchObject({ name: 'Ada', role: 'Releases', initiative: 'edits', warnings: [] });
  there = await standingHandle(second, restored);
  expect((await second.api.call('schedules.list', { standingId: there.id })).items).toMatchObject([
    { title: 'New year', prompt: 'Look back.', cron: '0 9 1 1 *', timeZone: 'Europe/Berlin', enabled: true },
  ]);
  const prompt = script.on('Where is the key', 'There.');
  await (await there.talk(prompt)).settled();
  expect(script.timesSeen(prompt, 'The key is under the mat.')).toBe(1);
  expect(await there.log()).toEqual(await here.log());
  expect(first.git(remote, 'rev-parse', 'main')).toBe(head);
});

test('schedules come switched off unless asked for, and that is not pushed', async () => {
  expect((await refusal(second.api.call('standing.clone', { remote }))).message).toContain('called Ada');
  const { id: projectId } = await second.project('shop');
  const copy = await second.api.call('standing.clone', { remote, name: 'Copy', projectId });
  await sync(second, copy);
  expect((await second.api.call('schedules.list', { projectId })).items).toMatchObject([{ enabled: false }]);
  expect(JSON.parse(inRemote('standing-agent.json'))).toMatchObject({
    name: 'Ada',
    schedules: [{ enabled: true }],
  });
});

test('a failure is shown and told once; what both machines wrote meanwhile is kept', async () => {
  renameSync(remote, `${remote}.away`);
  await here.remember('Written here.');
  await call('standing.saveFile', { id: here.id, name: 'USER.md', text: 'Sam likes tea.\n' });
  await call('standing.update', { id: here.id, role: 'Role from here' });
  const { text } = await there.file('MEMORY.md');
  there.write('MEMORY.md', Buffer.from(`\ufeff${text}- Written there.`.replaceAll('\n', '\r\n'), 'utf16le'));
  rmSync(join(there.folder, 'USER.md'));
  await second.api.call('standing.update', { id: there.id, role: 'Role from there' });
  for (const [drover, agent] of [
    [first, here],
    [second, there],
  ])
    expect((await refusal(sync(drover, agent))).code).toBe('git_failed');
  expect((await here.get()).remote).toMatchObject({
    pending: true,
    problem: expect.stringContaining(remote),
  });
  await expect.poll(failures).toMatchObject([{ title: 'Ada could not reach its remote' }]);

  renameSync(`${remote}.away`, remote);
  await Promise.all([sync(first, here), sync(second, there)]);
  for (const [drover, agent] of [
    [first, here],
    [second, there],
    [first, here],
  ])
    await sync(drover, agent);
  for (const agent of [here, there]) {
    const notes = (await agent.file('MEMORY.md')).text.match(/^- .*/gm).sort();
    expect(notes).toEqual(['- The key is under the mat.', '- Written here.', '- Written there.']);
    expect((await agent.file('USER.md')).text).toBe('Sam likes tea.\n');
    expect(first.git(agent.folder, 'rev-parse', 'HEAD')).toBe(first.git(remote, 'rev-parse', 'main'));
  }
  expect(JSON.parse(inRemote('standing-agent.json')).role).toMatch(/^Role from t?here$/);
  expect((await here.get()).role).toBe('Role from here');
  await expect.poll(failures).toEqual([]);
});

test('what a server did not get to push is pushed by the next; a remade folder rejoins its remote', async () => {
  renameSync(remote, `${remote}.away`);
  await here.remember('Before the kill.');
  await until('the failure', async () => (await here.get()).remote.problem);
  await first.killServer();
  renameSync(`${remote}.away`, remote);
  rmSync(here.folder, { recursive: true });
  await first.serve();
  await here.pushed();
  expect(inRemote('MEMORY.md').match(/^- .*/gm)).toHaveLength(4);
  expect(await here.log()).toContain('Set up Ada');
});

test("the user's own commit is pushed, and so is an edit that archiving finds", async () => {
  here.write('USER.md', 'Sam commits.\n');
  first.git(here.folder, 'commit', '--all', '--message', 'Mine');
  await here.file('USER.md');
  await here.pushed();
  expect(inRemote('USER.md')).toBe('Sam commits.');

  here.write('ideas.md', 'Last words.\n');
  await call('standing.archive', { id: here.id });
  await here.pushed();
  expect(inRemote('ideas.md')).toBe('Last words.');
});

test('a remote that holds something else, or a password, is refused and left alone', async () => {
  const other = await addStanding(first, { name: 'Other' });
  const code = bareRepository(first, 'code');
  first.git(first.repository('code'), 'push', code, 'main');
  const empty = bareRepository(first, 'empty');
  const said = async (name, remote) =>
    (await refusal(call(name, { ...(name === 'standing.setRemote' && { id: other.id }), remote }))).message;
  for (const name of ['standing.setRemote', 'standing.clone']) {
    expect(await said(name, code)).toContain('holds something else');
    expect(await said(name, 'https://sam:sesame@127.0.0.1:9/a.git')).toContain('holds a user or a password');
    for (const odd of ['--upload-pack=x', 'ext::true', '../a.git'])
      expect(await said(name, odd)).toContain('neither a git URL');
  }
  expect(await said('standing.setRemote', remote)).toBe('That repository holds another standing agent, Ada.');
  expect(await said('standing.clone', empty)).toBe('That repository is empty.');
  const broken = first.repository('broken', { 'standing-agent.json': '\ufeff{"format": 1, "name": ""}\r\n' });
  expect(await said('standing.clone', broken)).toContain('cannot be used: name must not be empty');
  expect((await other.get()).remote).toBeNull();
  expect(first.git(code, 'rev-list', '--count', '--all')).toBe('1');
  expect(readdirSync(dirname(other.folder))).toHaveLength(2);
});
