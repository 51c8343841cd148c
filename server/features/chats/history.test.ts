// A chat's past with the real pi: branches, forks, compaction, search, export and the archive.
import { beforeAll, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { toolCall } from '@/e2e/support/script';
import { refusal } from '@/e2e/support/suite';

const { drover, call, script, start, handle } = useChats();
let chat;
let apple;
let pear;

beforeAll(async () => {
  chat = await start({ name: 'Fruit <b>', skipPermissions: true });
  const file = await drover.fetch(`/sessions/${chat.id}/attachments?name=list.txt`, {
    method: 'POST',
    body: 'Ripe',
  });
  script.on('Apple', toolCall('bash', { command: "printf '```\\0 src/crème-brûlée.ts 苹果派'" }), 'Red.');
  apple = await chat.ask('Apple', { attachments: [(await file.json()).path] });
  pear = await chat.ask(script.on('Pear', 'Green.'));
});

const asked = async (one, more = {}) => (await one.lines(more)).filter((line) => line.startsWith('user'));
const seen = (prompt) => ['Apple', 'Pear', 'Plum'].filter((fruit) => script.timesSeen(prompt, fruit));
const search = async (query, more = {}) => (await call('chats.search', { query, ...more })).items;

test('messages come in pages from either end', async () => {
  const all = await chat.messages();
  for (const latest of [false, true]) {
    const pages = [];
    for (let cursor; cursor !== null;) {
      const page = await call('chats.messages', { id: chat.id, limit: 2, latest, cursor });
      pages.push(page.items);
      cursor = page.nextCursor;
    }
    expect(pages).toHaveLength(3);
    expect((latest ? pages.reverse() : pages).flat()).toEqual(all);
  }
});

test('after a move the model sees only the new branch, and the old one can be read, found and taken up', async () => {
  await call('chats.move', { id: chat.id, turnId: apple.turn.id });
  const { turn } = await chat.ask(script.on('Plum', 'Blue.'));
  expect(turn.parentId).toBe(apple.turn.id);
  expect(seen('Plum')).toEqual(['Apple', 'Plum']);
  expect(await asked(chat)).toEqual(['user: Apple', 'user: Plum']);
  expect(await asked(chat, { turnId: pear.turn.id })).toEqual(['user: Apple', 'user: Pear']);
  expect(await search('green')).toMatchObject([{ turnId: pear.turn.id, onPath: false }]);

  await call('chats.move', { id: chat.id, turnId: null });
  await chat.ask(script.on('Afresh', 'Empty.'));
  expect(seen('Afresh')).toEqual([]);
  await call('chats.move', { id: chat.id, turnId: pear.turn.id });
  await chat.ask(script.on('Which so far', 'Two.'));
  expect(seen('Which so far')).toEqual(['Apple', 'Pear']);
  const { items } = await call('chats.turns', { id: chat.id });
  expect(items.map(({ title, onPath }) => `${title} ${onPath}`)).toEqual([
    'Apple true',
    'Pear true',
    'Plum false',
    'Afresh false',
    'Which so far true',
  ]);
});

test('search finds the beginnings of words in any case, script and path, and takes any query as text', async () => {
  const [hit] = await search('CREME brul');
  expect(hit).toMatchObject({ sessionName: 'Fruit <b>', role: 'tool' });
  expect(hit.excerpt.filter(({ match }) => match).map(({ text }) => text)).toEqual([
    'crème',
    'brûlée',
    'crème',
    'brûlée',
  ]);
  expect(await search('苹果')).toHaveLength(1);
  expect(await search("red':* | !\\ (")).toHaveLength(1);
  expect(await search('red green')).toEqual([]);
  expect(await search('&&')).toEqual([]);
  expect(await search('red', { sessionId: 'another' })).toEqual([]);
});

test('the export is the current branch, and output cannot leave its fence', async () => {
  const answer = await drover.api.open('chats.export', { id: chat.id });
  const text = await answer.text();
  expect(text).toMatch(/^# Fruit \\<b\\>\n\n## User\n/);
  expect(text).toContain('\n````\n``` src/crème-brûlée.ts 苹果派\n````\n\n## Agent\n\nRed.\n');
  expect(text).toContain('Attached: list.txt');
  expect(text).not.toContain('Plum');
  expect(answer.headers.get('content-disposition')).toContain('.md');
  expect((await drover.cli(['logs', chat.id])).stdout).toBe(text);
});

test('compaction is a turn that shows its summary, and loses no message', async () => {
  const before = await chat.lines();
  await call('chats.compact', { id: chat.id });
  await chat.settled();
  expect((await chat.lines()).slice(0, -1)).toEqual(before);
  expect((await chat.messages()).at(-1)).toMatchObject({
    notice: 'compaction',
    text: expect.stringContaining('Noted.'),
  });
  await chat.ask(script.on('And now', 'Shorter.'));
  expect(seen('And now')).toEqual([]);
});

test('a fork has the conversation up to a turn, pays nothing for it, and outlives the original', async () => {
  const fork = handle((await call('chats.fork', { id: chat.id, turnId: pear.turn.id })).id);
  expect(await fork.get()).toMatchObject({
    forkedFrom: chat.id,
    usage: { inputTokens: 0 },
    turnsWithoutCost: 0,
  });
  await fork.ask(script.on('In the fork', 'Forked.'));
  expect(seen('In the fork')).toEqual(['Apple', 'Pear']);
  expect(script.timesSeen('In the fork', 'Which so far')).toBe(0);
  expect(await asked(chat)).not.toContain('user: In the fork');

  await call('sessions.archive', { id: chat.id });
  expect((await refusal(chat.send('Hello'))).message).toBe('This chat is archived.');
  expect(await search('shorter')).toMatchObject([{ archived: true }]);
  await call('sessions.restore', { id: chat.id });
  await chat.ask(script.on('Back again', 'Back.'));
  expect(script.timesSeen('Back again', 'And now')).toBe(1);
  await call('sessions.archive', { id: chat.id });
  await call('sessions.delete', { id: chat.id });
  expect(await search('shorter')).toEqual([]);

  const [first] = await fork.messages();
  expect(await (await drover.fetch(`/sessions/${fork.id}/messages/${first.id}/attachments/0`)).text()).toBe(
    'Ripe',
  );
  await call('chats.move', { id: fork.id, turnId: first.turnId });
  await fork.ask(script.on('Earlier still', 'One.'));
  expect(seen('Earlier still')).toEqual(['Apple']);
});
