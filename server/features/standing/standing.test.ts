// A standing agent with the real pi: its memory, initiative, schedules and tasks.
import { beforeAll, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { toolCall } from '@/e2e/support/script';
import { addStanding, remembers, standingHandle } from '@/e2e/support/standing';
import { refusal } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const { drover, call, script } = useChats();
let projectId, ada, chat;
beforeAll(async () => void (projectId = (await drover.project('shop')).id));

test('a set-up is kept step by step, and its answers become the files', async () => {
  const { id } = await call('standing.create', { name: 'Ada', role: 'Mind the releases.', draft: true });
  await call('standing.update', { id, projectId, manner: 'Be brief.', user: 'I am Sam.', step: 2 });
  expect((await call('standing.list', {})).items).toEqual([]);
  expect((await refusal(call('standing.talk', { id }))).message).toBe('The set-up of Ada is not finished.');
  const [draft] = (await call('standing.list', { status: 'draft' })).items;
  expect(draft.draft).toEqual({ manner: 'Be brief.', limits: '', user: 'I am Sam.', step: 2 });

  await call('standing.update', { id, limits: 'Never publish.' });
  const [made] = await Promise.all([call('standing.finish', { id }), call('standing.finish', { id })]);
  ada = await standingHandle(drover, made);
  expect(ada.bytes('AGENT.md').toString()).toBe(
    '# Ada\n\n## Role\n\nMind the releases.\n\n## Manner\n\nBe brief.\n\n## Limits\n\nNever publish.\n',
  );
  expect(await ada.log()).toEqual(['Set up Ada']);
  expect((await refusal(call('standing.create', { name: 'ADA' }))).message).toContain('called Ada');
});

test('what it notes in one session, unasked, reaches the model in the next', async () => {
  const first = script.on('When we release', remembers({ note: 'Releases are on Tuesdays.' }), 'Noted.');
  const old = await ada.talk(first);
  await old.settled();
  expect(await old.lines()).toEqual([`user: ${first}`, 'tool: mcp__drover__remember', 'assistant: Noted.']);
  expect((await call('standing.history', { id: ada.id })).items[0]).toMatchObject({
    subject: 'Remember: Releases are on Tuesdays.',
    author: 'Ada',
  });

  const next = script.on('What do you know', 'Tuesdays.');
  chat = await ada.talk(next, { newChat: true });
  await chat.settled();
  expect(chat.id).not.toBe(old.id);
  const seen = ['Releases are on Tuesdays.', 'Never publish.', 'I am Sam.', first];
  expect(seen.map((text) => script.timesSeen(next, text))).toEqual([1, 1, 1, 0]);
});

test('an edit by other means reaches the running chat, and is committed', async () => {
  const { pid } = await drover.get(chat.id);
  ada.write('USER.md', Buffer.from('\ufeffI live in Zürich.\r\n', 'utf16le'));
  const prompt = script.on('Where do I live', 'There.');
  expect((await ada.talk(prompt)).id).toBe(chat.id);
  await chat.settled();
  expect(script.timesSeen(prompt, 'I live in Zürich.')).toBe(1);
  expect((await drover.get(chat.id)).pid).toBe(pid);
  expect((await ada.log())[0]).toBe('Keep outside edits of USER.md');
});

test("its initiative, not the project's policy, says what it asks for; it delegates by a task", async () => {
  await call('projects.setPolicy', { id: projectId, approvalPolicy: 'never' });
  await call('queue.update', { paused: true });
  const delegates = (title) => toolCall('mcp__drover__create_task', { title, command: 'true' });
  await ada.talk(script.on('Have the changelog written', delegates('Write the changelog'), 'Queued.'));
  await call('approvals.decide', { id: (await chat.pending()).id, decision: 'allow' });
  await chat.settled();

  await call('standing.update', { id: ada.id, initiative: 'acts' });
  const prompt = script.on('And the tag', delegates('Tag it'), 'Queued too.');
  await ada.talk(prompt);
  await chat.settled();
  const { items } = await call('tasks.list', { projectId });
  expect(items.map(({ title }) => title)).toEqual(['Tag it', 'Write the changelog']);
  expect(script.timesSeen(prompt, `(${items[1].id.slice(0, 8)}): queued`)).toBe(1);

  await call('plans.import', { id: projectId, name: 'Spring', text: '## Feature 1: Sow\n', start: false });
  const asks = script.on('What is planned', 'Sowing.');
  await chat.ask(asks);
  expect(script.timesSeen(asks, '1 of 1 tasks open, halted')).toBe(1);
  for (const { id } of items) await call('tasks.cancel', { id });
  await call('queue.update', { paused: false });
});

test('its schedule fires with its memory, and its answer goes to the inbox', async () => {
  const bo = await addStanding(drover, { name: 'Bo / Ops' });
  await bo.remember('The boiler is called Gus.');
  const prompt = script.on('Morning round', remembers({ note: 'Gus was warm.' }), 'All is well.');
  const fields = { projectId: bo.projectId, standingId: bo.id, title: 'Round', prompt };
  const { id } = await call('schedules.create', { ...fields, cron: '* * * * * *' });
  await until('its task', async () => (await call('schedules.list', {})).items[0].last);
  await call('schedules.update', { ...fields, id, cron: '* * * * * *', enabled: false });
  const item = await until('its report', async () =>
    (await call('inbox.list', {})).items.find(({ title }) => title === 'Round'),
  );
  expect(item).toMatchObject({ kind: 'finished', body: 'All is well.' });
  expect(script.timesSeen(prompt, 'The boiler is called Gus.')).toBe(1);
  expect((await bo.file('MEMORY.md')).text).toBe(
    '# Memory\n\n- The boiler is called Gus.\n- Gus was warm.\n',
  );
  expect((await bo.get()).sessionId).toBeNull();
});
