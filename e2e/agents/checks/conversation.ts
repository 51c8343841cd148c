// Prompts, and the ways to stop, redirect, copy and take up a conversation.
import assert from 'node:assert/strict';
import { chatHandle } from '../../support/chat-handle';
import { isAlive } from '../../support/drover';
import { ENDLESS, heldAnswer } from '../../support/script';
import { until } from '../../support/until';
import { abilitiesOf, say } from '../chat-steps';
import type { Check } from '../trial';

const GREETING = 'Hello, reader.';

export const CONVERSATION_CHECKS: Record<string, Check> = {
  async Prompt({ script, chat: shared }) {
    const chat = await shared();
    const prompt = script.on('Greet the reader', GREETING);
    assert.equal((await say(chat, prompt)).reply, GREETING);
    const lines = (await chat.lines()).filter((line) => !line.startsWith('notice'));
    assert.deepEqual(lines, [`user: ${prompt}`, `assistant: ${GREETING}`]);
  },

  /** Without the ability, the message must get a turn of its own. */
  async Steer({ script, subject, dir, chat: shared }) {
    const chat = await shared();
    const { steer } = await abilitiesOf(chat);
    const held = heldAnswer(subject.read(`${dir}/sign.txt`));
    const first = await chat.send(script.on('Look around', held));
    await held.asked;
    const prompt = script.on('Only the door', 'Only that.');
    const second = await chat.send(prompt);
    const turnOf = async ({ id }) => (await chat.messages()).find((message) => message.id === id)!.turnId;
    // pi tells of a steer only as it hands it to the model.
    if (steer && subject.programs.chat) await until('the agent to take it', () => turnOf(second));
    held.release();
    await chat.settled();
    assert.equal((await chat.lines()).at(-1), 'assistant: Only that.');
    assert.equal(script.timesSeen(prompt, prompt), 1);
    assert.equal((await turnOf(first)) === (await turnOf(second)), steer);
    if (!steer) return false;
  },

  async Abort({ drover, script, chat: shared }) {
    const chat = await shared();
    await chat.send(ENDLESS);
    await chat.writing();
    const { pid } = await drover.get(chat.id);
    await drover.api.call('chats.abort', { id: chat.id });
    assert.match((await chat.lines()).at(-1)!, /^assistant cancelled: Let me think/);
    assert.equal((await say(chat, script.on('Be brief', 'Brief.'))).reply, 'Brief.');
    assert.equal((await drover.get(chat.id)).pid, pid, 'It had to be killed.');
  },

  async Fork({ drover, script, chat: shared }) {
    const chat = await shared();
    if (!(await abilitiesOf(chat)).fork) return false;
    const fork = chatHandle(drover, (await drover.api.call('chats.fork', { id: chat.id })).id);
    const [inFork, inSource] = [script.on('Take the left', 'Left.'), script.on('Take the right', 'Right.')];
    assert.equal((await say(fork, inFork)).reply, 'Left.');
    await say(chat, inSource);
    await drover.api.call('sessions.kill', { id: fork.id });
    assert.equal(script.timesSeen(inFork, GREETING), 1);
    assert.equal(script.timesSeen(inSource, inFork), 0);
  },

  async Resume({ drover, script, chat: shared }) {
    const chat = await shared();
    const [before, { pid }] = [await chat.lines(), await drover.get(chat.id)];
    await drover.api.call('sessions.kill', { id: chat.id });
    assert.equal(isAlive(pid!), false);
    await drover.api.call('sessions.resume', { id: chat.id });
    const prompt = script.on('Where were we', 'At the greeting.');
    await say(chat, prompt);
    assert.equal(script.timesSeen(prompt, GREETING), 1);
    const added = (await chat.lines()).slice(before.length).filter((line) => !line.startsWith('notice'));
    assert.deepEqual(added, [`user: ${prompt}`, 'assistant: At the greeting.']);
  },
};
