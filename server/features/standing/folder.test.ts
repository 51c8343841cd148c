// A standing agent's folder: files as people save them, its history, who may touch it, and its end.
import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { chatHandle } from '@/e2e/support/chat-handle';
import { Drover } from '@/e2e/support/drover';
import { addStanding, standingHandle } from '@/e2e/support/standing';
import { addUser, refusal, useDrover } from '@/e2e/support/suite';
import { sessionWithToken } from '@/e2e/support/tokens';
import { LIMITS } from '@/lib/limits';

const drover = useDrover();
const { call } = drover.api;
let project;
let made = 0;
beforeAll(async () => void (project = await drover.project('shop')));
const add = (fields = {}) =>
  addStanding(drover, { name: `Agent ${++made}`, projectId: project.id, ...fields });

const CRLF = '# Memory\r\n\r\n- Café\r\n';
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
test.each([
  ['a BOM and CRLF', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', utf16be],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('a file with %s reads like a clean one, and stays as it was saved', async (_, encode) => {
  const agent = await add();
  rmSync(join(agent.folder, 'MEMORY.md'));
  agent.write('Memory.MD', encode(CRLF));
  expect(await agent.file('MEMORY.md')).toMatchObject({ text: '# Memory\n\n- Café\n', problem: null });
  await agent.remember('Thé');
  expect(agent.bytes('Memory.MD')).toEqual(encode(`${CRLF}- Thé\r\n`));
  await agent.remember('日本');
  expect((await agent.file('MEMORY.md')).text).toBe('# Memory\n\n- Café\n- Thé\n- 日本\n');
  expect(drover.git(agent.folder, 'status', '--porcelain')).toBe('');
});

test('a file that is missing, too long, huge, binary or a link says so, and nothing is overwritten', async () => {
  const agent = await add();
  const problem = async () => (await agent.file('MEMORY.md')).problem;
  rmSync(join(agent.folder, 'MEMORY.md'));
  expect(await problem()).toContain('MEMORY.md is missing');
  await agent.remember('Again');
  expect(agent.bytes('MEMORY.md').toString()).toBe('- Again\n');

  agent.write('MEMORY.md', 'x'.repeat(LIMITS.standingLoadedChars + 1));
  expect(await problem()).toContain('Only the first 40,000 characters');
  expect((await refusal(agent.remember('More'))).code).toBe('limit_reached');

  const huge = '日'.repeat(LIMITS.standingFileBytes);
  agent.write('MEMORY.md', huge);
  await call('standing.saveFile', { id: agent.id, name: 'USER.md', text: 'Sam' });
  const file = await agent.file('MEMORY.md');
  expect(file).toMatchObject({ editable: false, problem: expect.stringContaining('is not committed') });
  expect(file.text.slice(0, LIMITS.standingLoadedChars)).toBe(huge.slice(0, LIMITS.standingLoadedChars));
  expect((await refusal(agent.remember('More'))).message).toContain('Shorten it in an editor');
  expect(drover.git(agent.folder, 'status', '--porcelain')).toBe(' M MEMORY.md');

  agent.write('MEMORY.md', Buffer.from([0, 1, 2, 3, 0, 0, 255]));
  expect(await problem()).toContain('is not text');
  rmSync(join(agent.folder, 'MEMORY.md'));
  symlinkSync(drover.write('private.txt', 'private'), join(agent.folder, 'MEMORY.md'));
  expect(await agent.file('MEMORY.md')).toMatchObject({
    text: '',
    problem: expect.stringContaining('a link'),
  });
});

test('a save over a newer note is refused, notes at once all stay, and the history has each', async () => {
  const agent = await add();
  const { id } = agent;
  const { version } = await agent.file('MEMORY.md');
  await Promise.all(['one', 'two', 'three'].map((note) => agent.remember(note)));
  const save = (more) => call('standing.saveFile', { id, name: 'MEMORY.md', text: 'Mine\n', ...more });
  expect((await refusal(save({ version }))).message).toBe('MEMORY.md has changed since you opened it.');
  const { text } = await agent.file('MEMORY.md');
  expect(text.match(/^- \w+/gm).sort()).toEqual(['- one', '- three', '- two']);
  await save({});

  const first = await call('standing.history', { id, limit: 4 });
  const rest = await call('standing.history', { id, cursor: first.nextCursor });
  expect(first.items[0]).toMatchObject({ subject: 'Edit MEMORY.md', author: 'admin' });
  expect(rest).toMatchObject({ items: [{ subject: `Set up ${agent.name}` }], nextCursor: null });
  expect((await call('standing.change', { id, commit: first.items[0].commit })).files).toEqual([
    { path: 'MEMORY.md', oldText: text, newText: 'Mine\n' },
  ]);
  expect((await call('standing.change', { id, commit: rest.items[0].commit })).files).toHaveLength(4);
});

test('a commit that fails is shown and made later; a lost folder is made again', async () => {
  const agent = await add();
  const { id, folder } = agent;
  agent.write('.git/index.lock', '');
  await agent.remember('Kept');
  expect((await call('standing.files', { id })).problem).toContain('index.lock');
  rmSync(join(folder, '.git/index.lock'));
  expect(await agent.log()).toHaveLength(2);

  rmSync(folder, { recursive: true });
  expect((await agent.file('MEMORY.md')).text).toContain('- Kept');
  expect(await agent.log()).toEqual(["Make the folder again from Drover's copy"]);
});

test('the settings file follows the settings, and never sets them', async () => {
  const agent = await add();
  const carried = () => JSON.parse(drover.git(agent.folder, 'show', 'HEAD:standing-agent.json'));
  agent.write('standing-agent.json', JSON.stringify({ ...carried(), initiative: 'acts' }));
  await agent.remember('Anything');
  expect([(await agent.get()).initiative, carried().initiative]).toEqual(['asks', 'asks']);
  const fields = { projectId: project.id, standingId: agent.id, title: 'Yearly', cron: '0 0 1 1 *' };
  expect((await refusal(call('schedules.create', { ...fields, command: 'true' }))).code).toBe(
    'invalid_input',
  );
  await call('schedules.create', fields);
  await expect.poll(carried).toMatchObject({ initiative: 'asks', schedules: [{ title: 'Yearly' }] });
});

test('each person has their own chat, and only the owner and the agent write its memory', async () => {
  const agent = await add({ name: 'Keeper of the whole northern shop' });
  const { id } = agent;
  const guest = (await addUser(drover, 'guest', 'member')).api;
  await call('shares.set', { projectId: project.id, user: 'guest', access: 'write' });
  const draft = await call('standing.create', { name: 'Unborn', projectId: project.id, draft: true });
  expect((await refusal(guest.call('standing.get', { id: draft.id }))).code).toBe('not_found');

  const [mine, again] = await Promise.all([call('standing.talk', { id }), call('standing.talk', { id })]);
  expect(again.id).toBe(mine.id);
  expect((await guest.call('standing.talk', { id })).id).not.toBe(mine.id);
  const other = await sessionWithToken(drover, { workspaceId: project.mainWorkspaceId });
  for (const api of [guest, other.api])
    expect((await refusal(api.call('standing.remember', { id, note: 'x' }))).message).toContain('its owner');
  expect((await refusal(other.call('standing.talk', { id }))).message).toContain('Only a person');

  const hello = () => call('standing.talk', { id, text: 'Hello', newChat: true, messageId: 'once' });
  const fresh = await hello();
  expect([fresh.id === mine.id, fresh.name, (await hello()).id]).toEqual([
    false,
    'Keeper of the whole…: Hello',
    fresh.id,
  ]);

  await call('standing.update', { id, model: 'other/model' });
  expect((await agent.get()).sessionId).toBeNull();
});

test('archiving can be undone; deleting takes its folder and schedules, and leaves its project and chats', async () => {
  drover.write('Solo/in-the-way', '');
  const agent = await add({ name: 'Solo', projectId: null, initiative: 'acts' });
  const { id, projectId } = agent;
  const { path } = await call('projects.get', { id: projectId });
  expect(path).toBe(join(drover.home, 'Solo-2'));
  const schedule = await call('schedules.create', {
    projectId,
    standingId: id,
    title: 'Y',
    cron: '0 0 1 1 *',
  });
  const chat = chatHandle(drover, (await call('standing.talk', { id })).id);
  expect((await refusal(call('standing.delete', { id }))).hint).toBe('Archive it first.');

  await call('standing.archive', { id });
  expect((await drover.get(chat.id)).status).toBe('exited');
  expect((await refusal(chat.send('Still there?'))).message).toBe('Solo is archived.');
  expect((await refusal(call('schedules.run', { id: schedule.id }))).message).toBe('Solo is archived.');
  expect((await call('standing.restore', { id })).sessionId).toBe(chat.id);

  await call('standing.archive', { id });
  await call('standing.delete', { id });
  expect([existsSync(agent.folder), existsSync(path)]).toEqual([false, true]);
  expect((await call('schedules.list', { projectId })).items).toEqual([]);
  expect(await drover.get(chat.id)).toMatchObject({ standingId: null, skipPermissions: false });
});

test('the command line finds one by its name, and a backup brings it back with its history', async () => {
  const agent = await add({ name: 'Keeper' });
  expect(await drover.cli(['standing', 'remember', 'keeper', '--note', 'Backed up'])).toMatchObject({
    code: 0,
  });
  const file = join(drover.home, 'all.drover-backup');
  expect(await drover.cli(['export', file])).toMatchObject({ code: 0 });
  const other = new Drover();
  try {
    expect(await other.cli(['restore', file])).toMatchObject({ code: 0 });
    other.options.password = null;
    await other.serve();
    other.token = readFileSync(join(other.dataDir, 'cli-token'), 'utf8').trim();
    const twin = await standingHandle(other, agent);
    expect(twin.folder.startsWith(other.dataDir)).toBe(true);
    await twin.remember('After');
    expect(await twin.log()).toEqual(['Remember: After', 'Remember: Backed up', 'Set up Keeper']);
  } finally {
    await other.dispose();
  }
});
