// Each fault must show in the conversation. After a retry, the model has all that was said, and has it once.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HALF_ANSWER, heldAnswer } from '../../support/script';
import type { Check, Trial } from '../trial';

/** Gives the lines of the failed turn. */
async function failure({ chat: shared }: Trial, prompt: string, reason: RegExp) {
  const chat = await shared();
  assert.equal((await chat.settled()).canRetry, true);
  const lines = await chat.lines();
  assert.match(lines.at(-1)!, new RegExp(`^notice: [^]*${reason.source}`));
  return lines.slice(lines.indexOf(`user: ${prompt}`));
}

async function retry({ drover, script, chat: shared }: Trial, prompt: string) {
  const chat = await shared();
  // The model gets one or the other, and the agent may have kept a broken answer.
  for (const text of [prompt, 'Continue.']) script.on(text, 'Mended.', 'Mended.');
  await drover.api.call('chats.retry', { id: chat.id });
  assert.equal((await chat.settled()).canRetry, false);
  const lines = await chat.lines();
  assert.equal(lines.at(-1), 'assistant: Mended.');
  assert.equal(lines.filter((line) => line === `user: ${prompt}`).length, 1);
  const seen = [prompt, 'Hello, reader.'].map((text) => script.timesSeen(script.latest, text));
  assert.deepEqual(seen, [1, 1]);
}

/** `next` is the answer for an agent that asks again. Gives the message that was cut. */
async function cutOff({ script, chat: shared }: Trial, prompt: string, next: unknown) {
  const chat = await shared();
  await chat.send(script.on(prompt, HALF_ANSWER));
  const half = await chat.writing();
  script.on(prompt, next);
  script.cut();
  return half;
}

async function crash({ drover, chat: shared }: Trial, held: ReturnType<typeof heldAnswer>) {
  await held.asked;
  process.kill((await drover.get((await shared()).id)).pid!, 'SIGKILL');
}

export const FAULT_CHECKS: Record<string, Check> = {
  async 'Model error, then retry'(trial) {
    const error = { message: 'The model is unwell', type: 'invalid_request_error' };
    const prompt = trial.script.on('Try your luck', { error, status: 400 });
    await (await trial.chat()).send(prompt);
    const lines = await failure(trial, prompt, /The model is unwell/);
    assert.equal(lines.filter((line) => line.includes(error.message)).length, 1);
    await retry(trial, prompt);
  },

  async 'Rate limit, then retry'(trial) {
    const error = { message: 'Slow down', type: 'rate_limit_error' };
    const prompt = trial.script.on('Ask too often', { error, status: 429 });
    await (await trial.chat()).send(prompt);
    await failure(trial, prompt, /(rate limit|Slow down)/);
    await retry(trial, prompt);
  },

  async 'Cut stream, then retry'(trial) {
    const prompt = 'Tell a long tale';
    await cutOff(trial, prompt, {
      error: { message: 'The line is down', type: 'invalid_request_error' },
      status: 400,
    });
    const lines = await failure(trial, prompt, /(The line is down|terminated)/);
    const answers = lines.filter((line) => line.startsWith('assistant'));
    assert.equal(answers.length, 1);
    assert.ok(answers[0].startsWith(`assistant failed: ${HALF_ANSWER}`), answers[0]);
    await retry(trial, prompt);
  },

  /** Most agents ask again by themselves. What becomes of the half that they have sent? */
  async 'Cut stream that the agent mends'(trial) {
    const chat = await trial.chat();
    const { turnId } = await cutOff(trial, 'Start it over', 'Whole.');
    if ((await chat.settled()).canRetry) return false;
    const answers = (await chat.messages()).filter(
      (one) => one.turnId === turnId && one.role === 'assistant',
    );
    assert.ok(answers[0].text.startsWith(HALF_ANSWER) && answers.at(-1)!.text.endsWith('Whole.'));
    if (answers.length === 1) return 'half joined';
    return answers[0].status === 'failed' ? 'half marked' : 'half unmarked';
  },

  async 'Crash, then retry'(trial) {
    const held = heldAnswer('Never.');
    const prompt = trial.script.on('Hold the line', held);
    await (await trial.chat()).send(prompt);
    await crash(trial, held);
    await failure(trial, prompt, /The agent ended on SIGKILL/).finally(held.release);
    await retry(trial, prompt);
  },

  async 'Crash after a command'(trial) {
    const { drover, script, subject, dir } = trial;
    const chat = await trial.chat();
    const held = heldAnswer('Never.');
    const prompt = script.on('Keep a tally', subject.run('echo once >> tally'), held);
    await chat.send(prompt);
    await drover.api.call('approvals.decide', { id: (await chat.pending()).id, decision: 'allow' });
    await crash(trial, held);
    await failure(trial, prompt, /The agent ended on SIGKILL/).finally(held.release);
    await retry(trial, prompt);
    assert.ok(script.timesSeen(script.latest, 'echo once') > 0, 'The model does not know of its command.');
    assert.equal(readFileSync(join(dir, 'tally'), 'utf8'), 'once\n');
  },
};
