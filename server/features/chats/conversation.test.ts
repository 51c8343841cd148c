// A conversation with the real pi: prompts, approvals, steering, files and cost.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ANSWER_COST, heldAnswer, useChats } from '@/e2e/support/chats';
import { startPushService } from '@/e2e/support/push-service';
import { ENDLESS, toolCall } from '@/e2e/support/script';
import { addUser, apiWith, refusal } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const { drover, call, script, start, inbox } = useChats();
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
let project;
let chat;

beforeAll(async () => {
  project = await drover.project('shop', { 'cart.js': 'let sum = 0;\n' });
  chat = await start({ workspaceId: project.mainWorkspaceId });
});

const decide = ({ id }, decision, answer?) => call('approvals.decide', { id, decision, answer });
const setPolicy = (approvalPolicy) => call('projects.setPolicy', { id: project.id, approvalPolicy });
const upload = async (name, body) =>
  (
    await (
      await drover.fetch(`/sessions/${chat.id}/attachments?name=${name}`, { method: 'POST', body })
    ).json()
  ).path;

test('a prompt is answered token by token, costed, and sent once however often it is repeated', async () => {
  const answer = `Hello, \u2028 **world**. ${'More. '.repeat(20)}Done.`;
  const prompt = script.on('Say hello', { reasoning: 'A greeting.', content: answer });
  const updates = await chat.follow();
  const stream = await drover.fetch(`/sessions/${chat.id}/stream`);
  const [first, again] = await Promise.all([1, 2].map(() => chat.ask(prompt, { messageId: 'one' })));
  expect(again).toEqual(first);
  expect(first).toMatchObject({
    reply: answer,
    message: { text: prompt, status: 'done', messageId: 'one' },
    turn: {
      status: 'done',
      model: 'scripted/priced',
      changes: null,
      usage: { inputTokens: 1000, outputTokens: 50 },
    },
  });
  expect(await chat.lines()).toEqual([`user: ${prompt}`, 'thinking: A greeting.', `assistant: ${answer}`]);
  expect(script.timesSeen(prompt, prompt)).toBe(1);

  const { id } = (await chat.messages()).at(-1);
  const begun = updates.find(({ message }) => message?.id === id).message.text;
  const deltas = updates.filter((update) => update.id === id);
  expect(deltas.length).toBeGreaterThan(3);
  expect(begun + deltas.map(({ text }) => text).join('')).toBe(answer);
  let sent = '';
  for await (const part of stream.body.pipeThrough(new TextDecoderStream()))
    if ((sent += part).includes('"durationMs":' + first.turn.durationMs)) break;
  expect(sent).toContain(`data: ${JSON.stringify(deltas[0])}\n\n`);

  expect(await chat.settled()).toMatchObject({
    ...{
      awake: true,
      canRetry: false,
      turnsWithoutCost: 0,
      usage: { costUsd: expect.closeTo(ANSWER_COST, 8) },
    },
    context: { usedTokens: 1050, sizeTokens: 128_000 },
  });
  expect((await drover.get(chat.id)).name).toBe(prompt);
  await expect.poll(() => inbox(chat.id)).toMatchObject([{ kind: 'finished' }]);
  expect(await drover.screen(chat.id)).toBe(`${prompt}\n${answer}`);
  expect((await call('sessions.vitals', {})).items).toMatchObject([{ lastLines: [prompt, answer] }]);
});

test('an edit and a command wait for a decision, which a phone can give, and the turn shows its changes', async () => {
  const service = await startPushService();
  const phone = service.addDevice((await call('push.key', {})).publicKey);
  await call('push.subscribe', phone.subscription);
  const edits = [{ oldText: '0', newText: '1' }];
  const prompt = script.on(
    'Fix the sum',
    toolCall('read', { path: 'cart.js' }),
    toolCall('edit', { path: 'cart.js', edits }),
    toolCall('bash', { command: 'touch denied' }),
    'Fixed.',
  );
  drover.write('shop/mine.txt', 'Not the agent’s.\n');
  const answered = chat.ask(prompt);
  const edit = await chat.pending();
  expect(edit).toMatchObject({ kind: 'edit', title: 'cart.js' });
  expect(readFileSync(join(project.path, 'cart.js'), 'utf8')).toBe('let sum = 0;\n');
  await until('a push', () => phone.messages.some(({ approvalId }) => approvalId === edit.id));
  expect(await inbox(chat.id)).toMatchObject([{ approvalId: edit.id, body: 'Wants to edit: cart.js' }]);

  expect(await decide(edit, 'allow')).toMatchObject({ decision: 'allow', decidedBy: 'admin' });
  await decide(edit, 'allow');
  expect((await refusal(decide(edit, 'deny'))).message).toBe(
    'This is not pending any more: admin has allowed it.',
  );
  const command = await chat.pending();
  await expect.poll(() => inbox(chat.id)).toMatchObject([{ approvalId: command.id }]);
  await decide(command, 'deny', 'Leave it.');

  const { turn } = await answered;
  expect(turn.changes).toMatchObject({ files: 1 });
  expect(readFileSync(join(project.path, 'cart.js'), 'utf8')).toBe('let sum = 1;\n');
  expect(existsSync(join(project.path, 'denied'))).toBe(false);
  expect(script.timesSeen(prompt, 'Leave it.')).toBe(1);
  expect((await chat.messages()).find(({ id }) => id === edit.toolMessageId).tool.diffs).toEqual([
    { path: 'cart.js', ...edits[0] },
  ]);
  expect((await call('events.list', { include: 'approval.decided' })).items).toMatchObject([
    { actor: { name: 'admin' }, data: { decision: 'deny', tool: 'bash' } },
    { actor: { name: 'admin' }, data: { decision: 'allow', tool: 'edit' } },
  ]);
  await call('push.unsubscribe', phone.subscription);
  await service.close();
});

test('the policy applies at once, an edit outside the workspace asks all the same, and an agent cannot approve', async () => {
  const held = heldAnswer(toolCall('write', { path: 'new.txt', content: 'New\n' }));
  const outside = toolCall('write', { path: '../.bashrc', content: 'oops' });
  const answered = chat.ask(
    script.on('Write two files', held, outside, toolCall('bash', { command: 'echo $DROVER_TOKEN' })),
  );
  await held.asked;
  await setPolicy('commands');
  held.release();
  const asked = await chat.pending();
  expect(asked.title).toBe('../.bashrc');
  expect(readFileSync(join(project.path, 'new.txt'), 'utf8')).toBe('New\n');
  await setPolicy('never');
  await decide(asked, 'deny');
  await answered;

  const own = apiWith(drover, (await chat.messages()).findLast(({ role }) => role === 'tool').text.trim());
  expect((await own.call('chats.get', { id: chat.id })).sessionId).toBe(chat.id);
  expect((await refusal(own.call('approvals.decide', { id: asked.id, decision: 'allow' }))).code).toBe(
    'forbidden',
  );
  await setPolicy('commandsAndEdits');
});

test('a steer joins the turn, a follow-up gets its own, and a queued message can be taken back', async () => {
  const held = heldAnswer(toolCall('read', { path: 'cart.js' }));
  const first = await chat.send(script.on('Look around', held));
  await held.asked;
  const steer = await chat.send(script.on('Only the cart', 'Only that.'));
  const dropped = await chat.send('Never mind', { mode: 'followUp', messageId: 'dropped' });
  const later = chat.ask(script.on('Then sum up', 'Summed up.'), { mode: 'followUp' });
  await until('the queue', async () => (await chat.lines()).includes('user queued: Then sum up'));
  await call('chats.unqueue', { id: chat.id, messageId: dropped.id });
  await chat.send('Never mind', { messageId: 'dropped' });
  expect((await refusal(call('chats.unqueue', { id: chat.id, messageId: steer.id }))).code).toBe('conflict');
  held.release();

  const { turn } = await later;
  expect((await chat.lines()).slice(-6)).toEqual([
    ...['user: Look around', 'tool: cart.js', 'user: Only the cart', 'assistant: Only that.'],
    ...['user: Then sum up', 'assistant: Summed up.'],
  ]);
  const turnIds = (await chat.messages())
    .filter(({ id }) => [first.id, steer.id].includes(id))
    .map(({ turnId }) => turnId);
  expect(turnIds).toEqual([turn.parentId, turn.parentId]);
});

test('an abort keeps what was said, and holds the queue until a retry', async () => {
  await chat.send(ENDLESS);
  await chat.writing();
  await chat.send(script.on('And afterwards', 'Afterwards.'), { mode: 'followUp' });
  expect(await call('chats.abort', { id: chat.id })).toMatchObject({ busy: false, canRetry: true });
  expect((await chat.lines()).slice(-2)).toEqual([
    expect.stringMatching(/^assistant cancelled: Let me think/),
    'user queued: And afterwards',
  ]);
  await expect.poll(() => inbox(chat.id)).toEqual([]);
  await call('chats.retry', { id: chat.id });
  await chat.settled();
  expect((await chat.lines()).slice(-2)).toEqual(['user: And afterwards', 'assistant: Afterwards.']);
});

test('images and text files reach the model, however the text was saved; other paths and large files do not', async () => {
  const text = 'Größe: 42\r\nzwei\r\n';
  const attachments = [
    await upload('shot.PNG', PNG),
    await upload('wide.txt', Buffer.from(`\ufeff${text}`, 'utf16le')),
    await upload('marked.txt', `\ufeff${text}`),
    await upload('old.txt', Buffer.from(text, 'latin1')),
  ];
  const prompt = script.on('See these', 'Seen.');
  const { message } = await chat.ask(prompt, { attachments });
  expect(script.timesSeen(prompt, '>\\nGröße: 42\\nzwei')).toBe(3);
  expect(script.timesSeen(prompt, 'data:image/png;base64')).toBe(1);
  const served = (index) => drover.fetch(`/sessions/${chat.id}/messages/${message.id}/attachments/${index}`);
  expect(Buffer.from(await (await served(0)).arrayBuffer())).toEqual(PNG);
  expect((await served(2)).headers.get('content-disposition')).toContain('attachment');

  const before = await chat.lines();
  const refused = async (paths) => (await refusal(chat.send('No', { attachments: paths }))).code;
  expect(await refused([join(drover.dataDir, 'secret')])).toBe('not_found');
  expect(await refused([await upload('big.txt', Buffer.alloc(10 * 1024 * 1024 + 1))])).toBe('too_large');
  expect(await refused(Array(9).fill(attachments[0]))).toBe('invalid_input');
  expect(await chat.lines()).toEqual(before);
});

test('a budget pauses a turn, and raising it lets the chat go on', async () => {
  const { usage } = await chat.get();
  await call('chats.update', { id: chat.id, budget: { usd: usage.costUsd + ANSWER_COST / 2 } });
  const never = heldAnswer('Never.');
  const { turn } = await chat.ask(script.on('Spend', toolCall('read', { path: 'cart.js' }), never));
  expect(turn).toMatchObject({ status: 'aborted', error: 'This chat is paused: its budget is used up.' });
  expect(await chat.settled()).toMatchObject({ paused: true, canRetry: false });
  expect((await refusal(chat.send('More'))).code).toBe('limit_reached');
  expect(await call('chats.update', { id: chat.id, budget: { usd: null } })).toMatchObject({
    canRetry: true,
  });
  never.release();
});

test('another model applies to this chat alone, and its unknown cost is not counted as nothing', async () => {
  const settings = () => readFileSync(join(drover.home, '.pi/agent/settings.json'), 'utf8');
  const [defaults, before] = [settings(), await chat.get()];
  await call('chats.update', { id: chat.id, model: 'scripted/plain' });
  const prompt = script.on('Who are you', 'Plain.');
  const { turn } = await chat.ask(prompt);
  expect(script.request(prompt).model).toBe('plain');
  expect(script.timesSeen(prompt, 'Say hello')).toBe(1);
  expect(turn.usage).toMatchObject({ inputTokens: 1000, costUsd: null });
  expect(await chat.get()).toMatchObject({
    usage: { costUsd: expect.closeTo(before.usage.costUsd, 8) },
    turnsWithoutCost: before.turnsWithoutCost + 1,
    offers: { thinkingLevels: [], abilities: { images: false } },
  });
  expect(settings()).toBe(defaults);
});

test('a chat and a terminal are not taken for each other, and another user sees nothing', async () => {
  const { id } = await drover.session('read');
  const said = async (work) => (await refusal(work)).message;
  expect(await said(call('chats.get', { id }))).toBe('This session is a terminal, not a chat.');
  expect(await said(call('sessions.prompt', { id, text: 'Hi', wait: true }))).toContain('Only a chat');
  expect(await said(call('sessions.input', { id: chat.id, text: 'Hi' }))).toContain('has no terminal');
  expect(await said(drover.session('true', { kind: 'chat' }))).toBe('A command cannot be a chat.');
  expect(await said(start({ agent: 'gemini' }))).toContain('Gemini is not installed');

  const { api } = await addUser(drover, 'other', 'member');
  expect((await refusal(api.call('chats.messages', { id: chat.id }))).code).toBe('not_found');
  expect((await api.call('chats.search', { query: 'hello' })).items).toEqual([]);
  const { id: approvalId } = (await chat.messages()).find(({ role }) => role === 'approval');
  expect((await refusal(api.call('approvals.decide', { id: approvalId, decision: 'allow' }))).code).toBe(
    'not_found',
  );
});
