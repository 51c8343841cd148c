// What an agent reports of tokens and cost.
import assert from 'node:assert/strict';
import { ENDLESS, INPUT_TOKENS, OUTPUT_TOKENS } from '../../support/script';
import { attend, say } from '../chat-steps';
import type { Check } from '../trial';

export const USAGE_CHECKS: Record<string, Check> = {
  async 'Tokens of a turn'(trial) {
    const { script, subject, dir } = trial;
    const { turn } = await attend(trial, script.on('Ask twice', subject.read(`${dir}/price.txt`), 'Twice.'));
    if (!turn.usage) return false;
    const requests = turn.usage.inputTokens / INPUT_TOKENS;
    assert.ok([1, 2].includes(requests), JSON.stringify(turn.usage));
    assert.equal(turn.usage.outputTokens, requests * OUTPUT_TOKENS);
    if (requests === 1) return 'last request';
  },

  async 'Context fill'({ chat: shared }) {
    const { context } = await (await shared()).get();
    if (!context) return false;
    assert.ok(context.usedTokens >= INPUT_TOKENS && context.usedTokens < context.sizeTokens);
  },

  /** Agents report a running total, which must not be counted again in a new process. */
  async Cost({ drover, script, chat: shared }) {
    const chat = await shared();
    const costOf = async (prompt: string) =>
      (await say(chat, script.on(prompt, 'Paid.'))).turn.usage!.costUsd;
    const first = await costOf('Pay once');
    await drover.api.call('sessions.kill', { id: chat.id });
    await drover.api.call('sessions.resume', { id: chat.id });
    const second = await costOf('Pay again');
    await chat.send(ENDLESS);
    await chat.writing();
    process.kill((await drover.get(chat.id)).pid!, 'SIGKILL');
    await chat.settled();
    const costs = [first, second, await costOf('Pay after a crash')];
    if (costs.every((cost) => cost === null)) return 'unknown';
    assert.ok(first! > 0 && costs.every((cost) => Math.abs(first! - cost!) < 1e-9), costs.join(', then '));
  },

  async 'Cost of a model without prices'({ drover, script, subject, startChat }) {
    const chat = await startChat({ model: subject.unpricedModel });
    const prompt = script.on('Name your price', 'None.');
    const { usage } = (await say(chat, prompt)).turn;
    await drover.api.call('sessions.kill', { id: chat.id });
    if (subject.unpricedModel) assert.ok(subject.unpricedModel.endsWith(script.request(prompt)!.model));
    assert.ok(usage!.inputTokens >= INPUT_TOKENS);
    assert.notEqual(usage!.costUsd, 0);
    if (usage!.costUsd !== null) return 'a guess';
    const whole = await chat.get();
    assert.deepEqual([whole.usage.costUsd, whole.turnsWithoutCost], [null, 1]);
    return 'unknown';
  },
};
