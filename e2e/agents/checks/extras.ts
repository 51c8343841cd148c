// What some agents offer beyond prompts and tools.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Script } from '../../support/script';
import { abilitiesOf, attend, say } from '../chat-steps';
import type { Check } from '../trial';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const NO_TOOL = 'not tried';

export function addNamespace({ mock }: Script, namespace: string, tool = 'look_up') {
  const name = `"name":"${tool}"`;
  mock.mount('/v1', {
    async handleRequest(_, response) {
      const write = response.write.bind(response);
      response.write = (text) => write(String(text).replaceAll(name, `${name},"namespace":"${namespace}"`));
      return false;
    },
  });
}

export const EXTRA_CHECKS: Record<string, Check> = {
  async Thinking(trial) {
    const prompt = trial.script.on('Weigh it up', { reasoning: 'On the one hand.', content: 'Weighed.' });
    const { messages, reply } = await attend(trial, prompt);
    assert.equal(reply, 'Weighed.');
    if (!messages.some(({ role, text }) => role === 'thinking' && text.includes('On the one hand.')))
      return false;
  },

  async Plan(trial) {
    const { script, subject } = trial;
    if (!subject.plan) return NO_TOOL;
    const { messages } = await attend(trial, script.on('Plan the day', ...subject.plan('Sweep')));
    const plan = messages.find(({ role }) => role === 'plan')?.plan;
    if (!plan) return false;
    assert.deepEqual(plan, [{ text: 'Sweep', status: 'pending' }]);
  },

  async Subagent(trial) {
    const { script, subject } = trial;
    if (!subject.delegate) return NO_TOOL;
    const task = script.on('Count the stock', subject.run('touch counted.txt'), 'Twelve.');
    const prompt = script.on('Get some help', ...subject.delegate('Count the stock'), 'Helped.');
    const { messages, asked } = await attend(trial, prompt);
    const parent = messages.find(({ tool }) => tool?.kind === 'agent');
    const command = messages.find(({ tool }) => tool?.input.includes('touch counted.txt'));
    assert.ok(parent && script.request(task));
    assert.equal(command?.parentId, parent.id);
    assert.ok(asked.some(({ toolMessageId }) => toolMessageId === command.id));
  },

  async Question(trial) {
    const { script, subject } = trial;
    if (!subject.ask) return NO_TOOL;
    const prompt = script.on('Pick a paint', subject.ask('Which paint?', ['Ochre', 'Teal']));
    const { asked } = await attend(trial, prompt, () => ({ answer: 'Teal' }));
    assert.deepEqual([asked.length, asked[0].kind], [1, 'question']);
    assert.deepEqual(asked[0].options.slice(0, 2), ['Ochre', 'Teal']);
    const result = JSON.stringify(script.request(prompt)!.messages.findLast(({ role }) => role === 'tool'));
    assert.match(result, /Teal/);
  },

  async Image({ drover, script, chat: shared }) {
    const chat = await shared();
    if (!(await abilitiesOf(chat)).images) return false;
    const upload = { method: 'POST', body: PNG };
    const file = await (await drover.fetch(`/sessions/${chat.id}/attachments?name=dot.png`, upload)).json();
    // The mock drops images as it reads a request, so they are looked for on the way in.
    let sent = '';
    const handleRequest = async (request) => (
      request.prependListener('data', (part) => (sent += part)),
      false
    );
    for (const path of ['/v1', '/v1beta']) script.mock.mount(path, { handleRequest });
    await say(chat, script.on('See this dot', 'A dot.'), { attachments: [file.path] });
    assert.ok(sent.includes(PNG.toString('base64')), 'No image reached the model.');
  },

  async 'MCP server'(trial) {
    const { drover, script, subject } = trial;
    const args = [join(import.meta.dirname, '..', 'notes-server.mjs')];
    const server = { transport: 'stdio' as const, command: process.execPath, args };
    await drover.api.call('mcpServers.save', { name: 'notes', server });
    if (subject.mcpNamespace) addNamespace(script, subject.mcpNamespace);
    const prompt = script.on('Consult the notes', ...subject.lookUp('awning'));
    const { messages, asked } = await attend(trial, prompt);
    assert.ok(messages.some(({ role, text }) => role === 'tool' && text.includes('No note on awning')));
    return asked.length ? 'yes, asks' : 'yes, unasked';
  },

  async Compact({ drover, script, chat: shared }) {
    const chat = await shared();
    if (!(await abilitiesOf(chat)).compact) return false;
    await drover.api.call('chats.compact', { id: chat.id });
    assert.equal((await chat.settled()).canRetry, false);
    assert.ok((await chat.messages({ latest: true })).some(({ notice }) => notice === 'compaction'));
    const prompt = script.on('What is left', 'A summary.');
    await say(chat, prompt);
    assert.equal(script.timesSeen(prompt, 'Hello, reader.'), 0);
  },

  async 'Model for one chat'({ drover, script, subject, settings, chat: shared }) {
    const chat = await shared();
    const [model, part] = subject.otherModel;
    const asksOther = async (choice: string | null, prompt: string) => {
      await drover.api.call('chats.update', { id: chat.id, model: choice });
      await say(chat, script.on(prompt, 'A model.'));
      return script.request(prompt)!.model.includes(part);
    };
    const usual = (await chat.get()).offers!.model;
    assert.equal(await asksOther(model, 'Who is this'), true);
    const stays = await asksOther(null, 'Who is it now');
    if (stays) assert.equal(await asksOther(usual, 'Who is it at last'), false);
    // Claude Code keeps its counters in this one.
    for (const [path, text] of settings)
      if (!path.endsWith('.claude.json')) assert.equal(readFileSync(path, 'utf8'), text);
    if (stays) return 'yes, stays';
  },
};
