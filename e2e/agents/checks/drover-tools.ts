// An agent that is given Drover's tools calls them as itself, and is told how to use them.
import assert from 'node:assert/strict';
import { SKILL_DESCRIPTION, SKILL_TEXT } from '../../../server/mcp/skill';
import { toolCall } from '../../support/script';
import { until } from '../../support/until';
import { attend } from '../chat-steps';
import type { Check, Trial } from '../trial';
import { addNamespace } from './extras';

/** A prompt that reads the store, and then sets this key. */
function storing({ script, subject }: Trial, key: string) {
  const [{ toolCalls }] = subject.lookUp('') as ReturnType<typeof toolCall>[];
  const named = (tool: string) => toolCalls[0].name.replace('notes', 'drover').replace('look_up', tool);
  if (subject.mcpNamespace)
    for (const tool of ['store_list', 'store_set']) addNamespace(script, 'mcp__drover', tool);
  const steps = [toolCall(named('store_list'), {}), toolCall(named('store_set'), { key, value: 'set' })];
  return script.on(`Note the ${key}`, ...steps, `The ${key} is stored.`);
}

/** Gives what the model has been sent from now on. The script's own record leaves out parts that it has no use for. */
function overhear({ script }: Trial) {
  let sent = '';
  async function handleRequest(request) {
    const emit = request.emit.bind(request);
    request.emit = (name, chunk) => (name === 'data' && (sent += chunk), emit(name, chunk));
    return false;
  }
  for (const path of ['/v1', '/v1beta']) script.mock.mount(path, { handleRequest });
  return () => sent;
}

async function assertUsed({ drover }: Trial, id: string, key: string, sent: string) {
  const { projectId, name } = await drover.get(id);
  assert.equal((await drover.api.call('store.get', { projectId, key })).updatedBy, name);
  const hasSkill = [SKILL_TEXT, SKILL_DESCRIPTION].some((text) => sent.includes(text.slice(-40)));
  assert.ok(hasSkill, 'The skill did not reach the model.');
}

export const inChat: Check = async (trial) => {
  const sent = overhear(trial);
  const chat = await trial.startChat({ droverTools: true });
  const { asked } = await attend(trial, storing(trial, 'chat'), undefined, chat);
  await assertUsed(trial, chat.id, 'chat', sent());
  await trial.drover.api.call('sessions.kill', { id: chat.id });
  return ['yes, unasked', 'yes, asks', 'yes, asks to read'][asked.length];
};

export const inTerminal: Check = async (trial) => {
  const { drover, start } = trial;
  const { call } = drover.api;
  if (!(await call('agents.list', {})).items.find(({ id }) => id === trial.agent)!.takesDroverTools)
    return false;
  const sent = overhear(trial);
  const { id } = await start({ droverTools: true, prompt: storing(trial, 'start') });
  async function attendUntil(key: string) {
    let screen = '';
    await until(
      () => `the end of the turn on this screen:\n${screen}`,
      async () => {
        screen = await drover.screen(id);
        if (/1\. (Yes|Allow)|Allow once/.test(screen)) await call('sessions.input', { id, text: '\r' });
        return screen.includes(`The ${key} is stored.`);
      },
      120_000,
    );
    await assertUsed(trial, id, key, sent());
  }
  await attendUntil('start');
  await drover.becomes(id, { activity: 'idle' });
  await call('sessions.kill', { id });
  await call('sessions.resume', { id });
  await drover.sees(id, 'The start is stored.');
  await call('sessions.prompt', { id, text: storing(trial, 'resume'), mode: 'followUp', timeoutSeconds: 60 });
  await attendUntil('resume');
};
