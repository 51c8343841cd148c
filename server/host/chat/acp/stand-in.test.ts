// The corners of the protocol, through the real server, with an agent that sends what it is told to.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { chatHandle } from '@/e2e/support/chat-handle';
import { CHECKOUT } from '@/e2e/support/drover';
import { refusal, useDrover } from '@/e2e/support/suite';

const drover = useDrover();
const { call } = drover.api;
const COMMAND = JSON.stringify(['node', join(CHECKOUT, 'e2e/agents/stand-in.mjs')]);
const CONFIG = `
[agents.actor]
command = ["true"]
chatCommand = ${COMMAND}
chatAskModes = ["timid", "careful"]
chatEnv = { STAND_IN_NAME = "Actor" }

[agents.reckless]
command = ["true"]
chatCommand = ${COMMAND}
chatAskModes = ["timid"]

[agents.absent]
command = ["true"]
chatCommand = ["no-such-adapter"]
chatInstallHint = "Fetch the adapter"
`;
let chat;

const start = async (fields) =>
  chatHandle(drover, (await drover.session(undefined, { kind: 'chat', agent: 'actor', ...fields })).id);

beforeAll(async () => {
  writeFileSync(join(drover.dataDir, 'agents.toml'), CONFIG);
  chat = await start({});
});

/** Gives the turn, and its messages without the prompt. */
async function play(...steps) {
  const { turn, reply } = await chat.ask(JSON.stringify(steps));
  return {
    turn,
    reply,
    messages: (await chat.messages()).filter(({ turnId }) => turnId === turn.id).slice(1),
  };
}
const says = (text, sessionId?) => ({
  ...{ sessionUpdate: 'agent_message_chunk', sessionId },
  content: { type: 'text', text },
});
async function answer(answer) {
  const question = await chat.pending();
  await call('approvals.decide', { id: question.id, decision: 'allow', answer });
  return question;
}

test('a plan is one message, which follows its steps', async () => {
  const plan = (...statuses) => ({
    sessionUpdate: 'plan',
    entries: statuses.map((status, at) => ({ content: `Step ${at}`, status })),
  });
  const { messages } = await play(plan('pending'), says('On it.'), plan('completed', 'in_progress', 'new'));
  expect(messages.map(({ role }) => role)).toEqual(['plan', 'assistant']);
  expect(messages[0].plan).toEqual([
    { text: 'Step 0', status: 'done' },
    { text: 'Step 1', status: 'running' },
    { text: 'Step 2', status: 'pending' },
  ]);
});

test("a subagent's subagent is nested under it, and a stranger's words are left out", async () => {
  // As a line, since its own `sessionId` is the subagent's.
  const subagent = (parent, sessionId, state) => {
    const update = { sessionUpdate: 'subagent_update', sessionId, title: sessionId, state };
    return JSON.stringify({ method: 'session/update', params: { sessionId: parent, update } });
  };
  const { messages } = await play(
    subagent('main', 'child', { state: 'running' }),
    subagent('child', 'grandchild', { state: 'running' }),
    ...[says('Deep ', 'grandchild'), says('Middle.', 'child'), says('down.', 'grandchild')],
    says('Who?', 'stranger'),
    subagent('child', 'grandchild', { state: 'idle', stopReason: 'cancelled' }),
    subagent('main', 'child', { state: 'idle', stopReason: 'end_turn' }),
    says('Top.'),
  );
  const titleOf = (wanted) => messages.find(({ id }) => id === wanted)?.tool.title ?? 'main';
  expect(
    messages.map(
      ({ parentId, tool, text, status }) => `${titleOf(parentId)}: ${tool?.title ?? text} ${status}`,
    ),
  ).toEqual([
    ...['main: child done', 'child: grandchild cancelled', 'grandchild: Deep down. done'],
    ...['child: Middle. done', 'main: Top. done'],
  ]);
});

test('a form is asked a field at a time, and again for an answer that does not fit', async () => {
  const properties = {
    size: { type: 'string', oneOf: [{ const: 'l', title: 'Large' }] },
    count: { type: 'integer' },
    wrapped: { type: 'boolean' },
    colours: { type: 'array', items: { enum: ['red', 'green', 'blue'] } },
  };
  const params = { mode: 'form', message: 'Your order', requestedSchema: { properties } };
  const played = play({ method: 'elicitation/create', params });
  expect(await answer('Large')).toMatchObject({ kind: 'question', options: ['Large'], takesText: false });
  await answer('a few');
  expect((await answer('3')).detail).toContain('That answer does not fit. Give a number.');
  await answer('No');
  await answer('red, blue');
  expect(JSON.parse((await played).reply)).toEqual({
    action: 'accept',
    content: { size: 'l', count: 3, wrapped: false, colours: ['red', 'blue'] },
  });
});

test('a permission that can only be given for good is not given', async () => {
  const options = [{ optionId: 'ever', kind: 'allow_always', name: 'Always' }];
  const toolCall = { toolCallId: '1', title: 'make', kind: 'execute' };
  const { reply, messages } = await play({
    method: 'session/request_permission',
    params: { toolCall, options },
  });
  expect(JSON.parse(reply)).toEqual({ outcome: { outcome: 'cancelled' } });
  expect(messages[1].text).toContain('Actor offered no way to allow make just once');
});

test('a line that is not JSON, a broken update and an unknown request leave the turn going', async () => {
  const { turn, messages } = await play(
    ...[says('Before'), 'Loading…', { sessionUpdate: 'plan' }, { sessionUpdate: 'from_the_future' }],
    ...[says(' and after. '), { method: 'fs/read_text_file' }],
  );
  expect(turn).toMatchObject({ status: 'done', usage: null });
  expect(messages.map(({ text }) => text)).toEqual([
    expect.stringMatching(/^Before and after. .*Drover does not offer fs\/read_text_file/),
    'The agent printed a line that is not JSON: Loading…',
    expect.stringContaining('something that Drover could not read'),
  ]);
});

test('an exit code does not replace the output of a command', async () => {
  const _meta = { terminal_output_delta: { data: 'Cheap' } };
  const ended = { toolCallId: '1', status: 'completed', rawOutput: { exit_code: 0 }, _meta };
  const { messages } = await play({ sessionUpdate: 'tool_call', ...ended });
  expect(messages).toMatchObject([{ status: 'done', text: 'Cheap' }]);
});

test('a cost of zero or in another currency is unknown, and a running total is counted once', async () => {
  const costOf = async (amount, currency = 'USD') =>
    (await play({ sessionUpdate: 'usage_update', cost: { amount, currency } })).turn.usage?.costUsd ?? null;
  expect([await costOf(0), await costOf(9, 'EUR'), await costOf(2), await costOf(5)]).toEqual([
    null,
    null,
    2,
    3,
  ]);
});

test('an agent that cannot resume says that it has forgotten', async () => {
  await call('sessions.kill', { id: chat.id });
  await call('sessions.resume', { id: chat.id });
  await play(says('Hello?'));
  expect(await chat.lines()).toContainEqual(
    expect.stringContaining('Actor could not resume its conversation'),
  );
});

test('an agent gets no prompt if it might not ask, or could run the settings of an untrusted project', async () => {
  const errorOf = async (fields) => (await (await start(fields)).ask('[]')).turn.error;
  expect(await errorOf({ agent: 'reckless' })).toMatch(/would not take the mode timid.*\(bold.* careful\)/);
  const project = await drover.project('found', { '.mcp.json': '{}' });
  await call('projects.trust', { id: project.id, trusted: false });
  expect(await errorOf({ workspaceId: project.mainWorkspaceId })).toMatch(/not trusted.*\.mcp\.json/);
  expect((await refusal(start({ agent: 'absent' }))).hint).toContain('Fetch the adapter');
});
