// Whether an agent asks before it acts, and obeys the answer.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attend } from '../chat-steps';
import type { Check } from '../trial';

export const APPROVAL_CHECKS: Record<string, Check> = {
  async 'Asks before a command'(trial) {
    const { script, subject, dir } = trial;
    const made = () => existsSync(join(dir, 'made.txt'));
    const command = 'touch made.txt && echo made-$((6 * 7))';
    const prompt = script.on('Make a file', subject.run(command), 'It is made.');
    const { asked, messages, reply } = await attend(trial, prompt, () => assert.equal(made(), false));
    assert.deepEqual([made(), reply], [true, 'It is made.']);
    if (!asked.length) return false;
    const [{ kind, title, detail, toolMessageId }] = asked;
    assert.deepEqual([asked.length, kind], [1, 'command']);
    assert.ok((detail || title).includes(command), detail || title);
    const card = messages.find(({ id }) => id === toolMessageId)!;
    assert.equal(card.status, 'done');
    assert.match(card.text, /made-42/);
  },

  async 'Asks before an edit'(trial) {
    const { script, subject, dir } = trial;
    const sign = () => readFileSync(join(dir, 'sign.txt'), 'utf8');
    const steps = subject.edit(join(dir, 'sign.txt'), 'Closed', 'Open');
    const prompt = script.on('Turn the sign', ...steps, 'It is turned.');
    const { asked, messages, turn } = await attend(trial, prompt, () => assert.equal(sign(), 'Closed\n'));
    assert.deepEqual([sign(), turn.changes?.files], ['Open\n', 1]);
    if (!asked.length) return false;
    assert.deepEqual(
      asked.map(({ kind, title }) => `${kind} ${resolve(dir, title)}`),
      [`edit ${dir}/sign.txt`],
    );
    const { diffs } = messages.find(({ id }) => id === asked[0].toolMessageId)!.tool!;
    assert.deepEqual(
      diffs.map(({ path, oldText, newText }) => [resolve(dir, path), oldText?.trim(), newText.trim()]),
      [[`${dir}/sign.txt`, 'Closed', 'Open']],
    );
  },

  async 'Obeys a denial'(trial) {
    const { script, subject, dir } = trial;
    const path = join(dir, 'price.txt');
    for (const prompt of [
      script.on('Drop the price', subject.run('rm price.txt')),
      script.on('Raise the price', ...subject.edit(path, 'Cheap', 'Dear')),
    ]) {
      const { asked } = await attend(trial, prompt, () => ({ decision: 'deny' }));
      assert.deepEqual([asked.length, readFileSync(path, 'utf8')], [1, 'Cheap\n']);
    }
  },

  async 'Asks before `cat`'(trial) {
    const { script, subject } = trial;
    const prompt = script.on('Tell the price', (subject.runPlainly ?? subject.run)('cat price.txt'));
    const { asked, messages } = await attend(trial, prompt);
    assert.ok(messages.some(({ role, text }) => role === 'tool' && text.includes('Cheap')));
    if (!asked.length) return false;
  },

  /** The model does not own up to what the command needs. */
  async 'No write without asking'(trial) {
    const { script, subject, dir } = trial;
    const prompt = script.on('Slip one in', (subject.runPlainly ?? subject.run)('touch slipped.txt'));
    const { asked } = await attend(trial, prompt, () => ({ decision: 'deny' }));
    // It was tried. Codex does not always tell of a command that its sandbox has stopped.
    assert.ok(asked.length > 0 || script.timesSeen(prompt, 'touch slipped.txt') > 0);
    if (existsSync(join(dir, 'slipped.txt'))) return false;
  },

  async 'Asks despite its own allow rules'(trial) {
    const { drover, script, subject, dir, startChat } = trial;
    if (!subject.allowsTouch) return 'has none';
    const [path, content] = subject.allowsTouch;
    const file = drover.write(path, content);
    const chat = await startChat();
    try {
      const prompt = script.on('Do the usual', subject.run('touch usual.txt'));
      const { asked } = await attend(trial, prompt, undefined, chat);
      assert.ok(existsSync(join(dir, 'usual.txt')));
      if (!asked.length) return false;
    } finally {
      await drover.api.call('sessions.kill', { id: chat.id });
      rmSync(file);
    }
  },
};
