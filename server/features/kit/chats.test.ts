// What the kit holds reaches a chat with the real pi, as the project's switches say.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { MCP_SERVER, skillText, startRemote, zipOf } from '@/e2e/support/kit';
import { toolCall } from '@/e2e/support/script';

/** pi would run a value that starts with !, and fill in the variable. */
const KEY = '!key-$HOME-7c1e';
const { drover, call, script, start } = useChats();
let remote;
let project;
let chat;

beforeAll(async () => {
  remote = await startRemote(KEY);
  project = await drover.project('shop');
  const files = {
    'skills/pdf/SKILL.md': skillText('pdf'),
    'skills/csv/SKILL.md': skillText('csv'),
    'prompts/review.md': 'Review $1 for ${2:-bugs}',
  };
  await call('kit.upload', {}, { body: zipOf(files) });
  const headers = { Authorization: `Bearer ${KEY}` };
  const mcpServers = {
    'my-db': { command: 'node', args: [MCP_SERVER], env: { KEY } },
    docs: { url: `${remote.url}/mcp`, headers },
    old: { url: `${remote.url}/sse`, headers },
  };
  await call('mcpServers.paste', {}, { body: JSON.stringify({ mcpServers }) });
  await switchOff('skill', 'csv');
  chat = await start({ workspaceId: project.mainWorkspaceId });
});
afterAll(() => remote.close());

const switchOff = (kind, name) => call('kit.switch', { kind, name, projectId: project.id, enabled: false });
const toolsFor = (prompt) => script.request(prompt).tools.map((tool) => tool.function.name);
const decide = async (decision) => {
  const approval = await chat.pending();
  await call('approvals.decide', { id: approval.id, decision });
  return approval;
};

test('a skill is listed to the model, which reads it without asking', async () => {
  const { folder } = await call('skills.get', { name: 'pdf' });
  const path = join(folder, 'SKILL.md');
  const prompt = script.on('Fill in the form', toolCall('read', { path }), 'Filled in.');
  expect((await chat.ask(prompt)).reply).toBe('Filled in.');
  const system = JSON.stringify(script.request(prompt).messages[0]);
  expect(system).toContain('Does pdf.');
  expect(system).toContain(path);
  expect(system).not.toContain('Does csv.');
  expect(script.timesSeen(prompt, 'Follow the steps of pdf.')).toBe(1);
});

test('a template is offered and filled in, and the chat keeps what was typed', async () => {
  const { commands } = (await chat.get()).offers;
  expect(commands.map(({ name }) => name)).toEqual(expect.arrayContaining(['review', 'skill:pdf']));
  script.on('Review my cart.js for bugs', 'Reviewed.');
  expect(await chat.ask('/review "my cart.js"')).toMatchObject({
    reply: 'Reviewed.',
    message: { text: '/review "my cart.js"' },
  });
});

test("a local server's tool is called after an approval, and has its secret", async () => {
  const prompt = script.on('Ask the database', toolCall('mcp__my_db__look_up', {}), 'Found.');
  const turn = chat.ask(prompt);
  await decide('allow');
  expect((await turn).reply).toBe('Found.');
  expect(script.timesSeen(prompt, `look-up has the key ${KEY}`)).toBe(1);
});

test("a remote server's tool is called only when it is allowed", async () => {
  const steps = ['drop', 'look_up'].map((tool) => toolCall(`mcp__docs__${tool}`, {}));
  const prompt = script.on('Ask the docs', ...steps, 'Read.');
  const turn = chat.ask(prompt);
  await decide('deny');
  await chat.pending();
  expect(remote.called).toEqual([]);
  await decide('allow');
  expect((await turn).reply).toBe('Read.');
  expect(remote.called).toEqual(['look-up']);
  expect(script.timesSeen(prompt, 'look-up has the key')).toBe(2);
});

test('the chat says that pi goes without a server over SSE', async () => {
  expect((await chat.lines()).filter((line) => line.includes('MCP server old'))).toEqual([
    expect.stringContaining('speaks SSE'),
  ]);
  expect(toolsFor('Ask the docs').filter((name) => name.includes('old'))).toEqual([]);
});

test('what is switched off is gone from the next turn of a running chat', async () => {
  const own = ['read', 'edit', 'write', 'mcp__docs__look_up'];
  const gone = ['bash', 'mcp__docs__drop', 'mcp__my_db__look_up', 'mcp__my_db__drop'];
  expect(toolsFor('Ask the docs').sort()).toEqual([...own, ...gone].sort());
  await call('mcpServers.check', { name: 'docs' });
  await switchOff('tool', 'bash');
  await switchOff('tool', 'docs/drop');
  await switchOff('mcpServer', 'my-db');
  await switchOff('skill', 'pdf');
  await switchOff('prompt', 'review');

  const tries = [toolCall('bash', { command: 'touch ran' }), toolCall('mcp__docs__drop', {})];
  const prompt = script.on('/review again', ...tries, 'I cannot.');
  expect((await chat.ask(prompt)).reply).toBe('I cannot.');
  expect(toolsFor(prompt).sort()).toEqual(own.sort());
  expect(JSON.stringify(script.request(prompt).messages[0])).not.toContain('Does pdf.');
  expect([existsSync(join(project.path, 'ran')), remote.called]).toEqual([false, ['look-up']]);
  expect(script.timesSeen(prompt, 'Filled in.')).toBe(1);
});
