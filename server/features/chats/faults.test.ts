// What can go wrong around the real pi: nothing is lost or doubled, and there is a way on.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { heldAnswer, useChats } from '@/e2e/support/chats';
import { isAlive } from '@/e2e/support/drover';
import { ENDLESS, toolCall } from '@/e2e/support/script';
import { refusal } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';

const args = [];
const { drover, call, script, start, handle, inbox } = useChats({ args });
let chat;
let project;

beforeAll(async () => {
  project = await drover.project('shop');
  chat = await start({ workspaceId: project.mainWorkspaceId, prompt: script.on('First', 'One.') });
  await chat.settled();
});

async function retry() {
  expect((await chat.settled()).canRetry).toBe(true);
  await call('chats.retry', { id: chat.id });
  expect((await chat.settled()).canRetry).toBe(false);
}
const fileOf = ({ id }) => join(drover.dataDir, 'sessions', id, 'chat.jsonl');

test('a rate limit and a cut stream show, and a retry sends the prompt once', async () => {
  const prompt = script.on('Too often', {
    error: { message: 'Slow down', type: 'rate_limit_error' },
    status: 429,
  });
  const { turn } = await chat.ask(prompt);
  expect(turn).toMatchObject({
    status: 'failed',
    error: 'The model failed: Slow down (429 Too Many Requests)',
  });
  expect((await chat.lines()).slice(-2)).toEqual([
    expect.stringContaining('is tried again'),
    expect.stringContaining('The model failed'),
  ]);
  await expect.poll(() => inbox(chat.id)).toMatchObject([{ kind: 'failed' }]);

  const cut = { match: { userMessage: prompt }, response: { content: 'Half an ans'.repeat(20) } };
  script.mock.prependFixture({ ...cut, chunkSize: 11, latency: 5, truncateAfterChunks: 4 });
  await call('chats.retry', { id: chat.id });
  await chat.settled();
  expect(await chat.lines()).toContainEqual(expect.stringMatching(/^assistant failed: Half an ans/));

  script.mock.getFixtures().shift();
  script.on(prompt, 'Whole.');
  await retry();
  expect(await chat.lines()).toEqual([
    'user: First',
    'assistant: One.',
    `user: ${prompt}`,
    'assistant: Whole.',
  ]);
  expect([script.timesSeen(prompt, prompt), script.timesSeen(prompt, 'First')]).toEqual([1, 1]);
});

test('an agent that crashes keeps what it said, and a retry does not run its command again', async () => {
  const held = heldAnswer('Never.');
  await chat.send(script.on('Count', toolCall('bash', { command: 'echo once >> count' }), held));
  await call('approvals.decide', { id: (await chat.pending()).id, decision: 'allow' });
  await held.asked;
  process.kill((await drover.get(chat.id)).pid, 'SIGKILL');
  await chat.settled();
  expect((await chat.lines()).at(-1)).toContain('The agent ended on SIGKILL.');
  held.release();
  script.on('Continue.', 'Counted.');
  await retry();
  expect(script.timesSeen('Continue.', 'echo once')).toBe(1);
  expect(readFileSync(join(project.path, 'count'), 'utf8')).toBe('once\n');
});

test('a pending approval and a turn outlive the server, and what happened meanwhile is stored once', async () => {
  const held = heldAnswer('Carried on.');
  await chat.send(script.on('Touch it', toolCall('bash', { command: 'touch it' }), held));
  const approval = await chat.pending();
  await drover.killServer();
  await drover.serve();
  expect(await chat.pending()).toEqual(approval);
  await call('approvals.decide', { id: approval.id, decision: 'allow' });
  await held.asked;
  await chat.send(script.on('And this', 'That too.'), { mode: 'followUp' });
  await drover.killServer();
  held.release();
  await until('the turns to end', () => /That too[^]*"busy":false/.test(readFileSync(fileOf(chat), 'utf8')));
  await drover.serve();

  expect((await chat.lines()).slice(-6)).toEqual([
    ...['user: Touch it', 'tool: touch it', 'approval: touch it', 'assistant: Carried on.'],
    ...['user: And this', 'assistant: That too.'],
  ]);
  expect(await inbox(chat.id)).toMatchObject([{ kind: 'finished' }]);
  const { items } = await call('events.list', { sessionId: chat.id, include: 'approval.*' });
  expect(items.filter(({ data }) => data.approvalId === approval.id)).toHaveLength(2);
});

test('a chat that was stored, but not yet started, when the server was killed is started by the next', async () => {
  // The checkpoint before its first turn runs git.
  drover.write('../bin/git', `#!/bin/sh\nrm "$0"; kill -9 ${drover.serverJson().pid}; exit 1\n`, 0o755);
  const prompt = script.on('Just in time', 'Still here.');
  await start({ workspaceId: project.mainWorkspaceId, prompt }).catch(() => undefined);
  await drover.serverExited();
  await drover.serve();
  const [stored] = (await call('sessions.list', { limit: 1 })).items;
  await expect.poll(handle(stored.id).lines).toEqual([`user: ${prompt}`, 'assistant: Still here.']);
});

test('a lost host fails the turn, withdraws its question, and leaves a chat that goes on', async () => {
  await chat.send(script.on('Remove it', toolCall('bash', { command: 'rm it' })));
  const approval = await chat.pending();
  const { pid } = await drover.get(chat.id);
  // As a power cut leaves it.
  appendFileSync(fileOf(chat), '{"type":"mess');
  process.kill(await drover.hostPid(), 'SIGKILL');
  await chat.settled();
  expect((await chat.lines()).slice(-3)).toEqual([
    ...['tool cancelled: rm it', 'approval cancelled: rm it'],
    'notice: This turn was cut short: the machine restarted, or the host ended.',
  ]);
  expect((await refusal(call('approvals.decide', { id: approval.id, decision: 'allow' }))).code).toBe(
    'conflict',
  );
  await until('the agent to end', () => !isAlive(pid));
  await retry();
  expect(script.timesSeen('Continue.', 'And this')).toBe(1);
  expect(existsSync(join(project.path, 'it'))).toBe(true);
});

test('an idle agent is stopped, and the next message wakes it in the same conversation', async () => {
  args.push('--chat-idle', '1');
  await drover.killServer();
  await drover.serve();
  await chat.ask(script.on('Remember 42', 'Will do.'));
  const { status } = await drover.becomes(chat.id, { pid: null });
  expect([status, (await chat.get()).awake]).toEqual(['running', false]);
  expect((await chat.ask(script.on('Which number', '42.'))).reply).toBe('42.');
  expect(script.timesSeen('Which number', 'Remember 42')).toBe(1);
});

test('ending a chat stops its turn and its process', async () => {
  await chat.send(ENDLESS);
  await chat.writing();
  const { pid } = await drover.get(chat.id);
  expect(await call('sessions.kill', { id: chat.id })).toMatchObject({
    status: 'exited',
    canResume: true,
    pid: null,
  });
  expect(isAlive(pid)).toBe(false);
  expect((await chat.lines()).at(-1)).toMatch(/^assistant cancelled: Let me think/);
});

test('a line that is not JSON, and an agent that does not start, are shown with what it said', async () => {
  drover.write('broken', '#!/bin/sh\necho "Welcome!"\necho "no licence" >&2\nexit 3\n', 0o755);
  const config = '[agents.broken]\ncommand = ["~/broken"]\nchatCommand = ["~/broken"]\nchatProtocol = "pi"\n';
  appendFileSync(join(drover.dataDir, 'agents.toml'), config);
  const broken = await start({ agent: 'broken', prompt: 'Hello' });
  expect((await broken.settled()).canRetry).toBe(true);
  expect(await broken.lines()).toEqual([
    'user: Hello',
    'notice: The agent printed a line that is not JSON: Welcome!',
    'notice: The agent ended with exit code 3. It last said:\nno licence',
  ]);
});

test('a chat waits for its workspace, with its messages', async () => {
  const setup = 'setup = "until [ -e ~/go ]; do sleep 0.05; done"\n';
  const { id: projectId } = await drover.project('slow', { 'drover.toml': setup });
  const { id: workspaceId } = await call('workspaces.create', { projectId });
  const early = await start({ workspaceId, prompt: script.on('Early bird', 'Worm.') });
  const answered = early.ask(script.on('Second bird', 'No worm.'));
  await expect.poll(early.lines).toEqual(['user queued: Early bird', 'user queued: Second bird']);
  drover.write('go', '');
  expect((await answered).reply).toBe('No worm.');
  expect(script.timesSeen('Second bird', 'Worm.')).toBe(1);
  await call('workspaces.archive', { id: workspaceId });
  expect((await refusal(early.send('More'))).code).toBe('session_not_running');
});
