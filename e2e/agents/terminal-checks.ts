// What an agent must do in a terminal session. The checks share one session, and run in order.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../support/until';
import { ENDLESS } from '../support/script';
import { inTerminal } from './checks/drover-tools';
import type { Check, Trial } from './trial';

const FIRST = 'Greet the reader';
/** For a hang. In a new home folder, an agent first sets itself up. */
const FIRST_START_MS = 180_000;

async function sessionOf({ drover }: Trial) {
  return (await drover.api.call('sessions.list', {})).items[0].id;
}

async function say(trial: Trial, text: string) {
  const id = await sessionOf(trial);
  await trial.drover.api.call('sessions.prompt', { id, text, mode: 'followUp', timeoutSeconds: 60 });
  return id;
}

export const TERMINAL_CHECKS: Record<string, Check> = {
  async 'First prompt'({ script, drover, start }) {
    const { id } = await start({ prompt: script.on(FIRST, 'Hello, reader.') });
    await until('the agent to start', () => script.request(FIRST), FIRST_START_MS);
    await drover.sees(id, 'Hello, reader.');
  },

  async 'Later prompt'(trial) {
    const id = await say(trial, trial.script.on('Now louder', 'HELLO, READER.'));
    await trial.drover.sees(id, 'HELLO, READER.');
  },

  async 'Working, then idle'(trial) {
    const { drover } = trial;
    const id = await say(trial, ENDLESS);
    await drover.sees(id, 'Let me think.');
    await drover.becomes(id, { activity: 'working' });
    // opencode wants Esc twice.
    const escape = () => drover.api.call('sessions.input', { id, text: '\x1b' });
    await escape();
    if (trial.agent === 'opencode') await drover.sees(id, 'again to interrupt').then(escape);
    await drover.becomes(id, { activity: 'idle' });
  },

  async 'Waits for permission'(trial) {
    const { drover, script, subject, dir } = trial;
    const made = () => existsSync(join(dir, 'made.txt'));
    const id = await say(trial, script.on('Make a file', subject.run('touch made.txt'), 'It is made.'));
    await until(
      'a question, or the file',
      async () => made() || (await drover.get(id)).activity === 'waiting',
    );
    const asked = !made();
    // Codex holds back its dialog while keys come in, and an agent ignores them for a moment after it is up.
    let seen = '';
    await until(
      () => `the file, with the session ${seen}`,
      async () => {
        const { activity } = await drover.get(id);
        seen = `${activity}:\n${await drover.screen(id)}`;
        if (activity === 'waiting' && /1\. Yes|Allow once/.test(seen))
          await drover.api.call('sessions.input', { id, text: '\r' });
        return made();
      },
    );
    await drover.sees(id, 'It is made.');
    await drover.becomes(id, { activity: 'idle' });
    if (!asked) return false;
  },

  async Resume(trial) {
    const { drover, script } = trial;
    const id = await sessionOf(trial);
    await drover.api.call('sessions.kill', { id });
    await drover.becomes(id, { canResume: true });
    await drover.api.call('sessions.resume', { id });
    await drover.sees(id, 'It is made.');
    const prompt = script.on('Where were we', 'At the greeting.');
    await drover.sees(await say(trial, prompt), 'At the greeting.');
    assert.equal(script.timesSeen(prompt, 'Hello, reader.'), 1);
  },

  "Drover's tools": inTerminal,
};
