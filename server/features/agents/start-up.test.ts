// What real agents do as they start, played by scripts: load in silence, open a menu, refuse a conversation.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useDrover } from '@/e2e/support/suite';

const drover = useDrover();

function start(script, keys = '', fields = {}) {
  const path = drover.write(`agent-${crypto.randomUUID()}.sh`, script);
  writeFileSync(
    join(drover.dataDir, 'agents.toml'),
    `[agents.played]\ncommand = ["bash", "${path}"]\n${keys}`,
  );
  return drover.session(undefined, { agent: 'played', ...fields });
}

const CONVERSATION_KEYS = `
promptArgs = ["{prompt}"]
startArgs = ["start", "{conversation}"]
resumeArgs = ["resume", "{conversation}"]
conversationExists = ["exists already"]
conversationMissing = ["no such conversation"]`;

test('a prompt waits for an agent that has drawn nothing yet', async () => {
  const { id } = await start(String.raw`
    stty -echo; printf '\e[?2004h'
    read -t 4 && echo 'lost while loading'
    echo 'ready'; read line; echo "got $line" | cat -v; read`);
  await drover.api.call('sessions.prompt', { id, text: 'hello' });
  expect(await drover.sees(id, 'hello')).not.toContain('lost');
});

test('a menu in a box is a question, even when the title says that the agent is ready', async () => {
  const { id } = await start(
    String.raw`
    printf '\e[?2004h\e]0;busy\a\e]0;ready\a'
    printf '%s\n' '╭──' '│ Do you trust this folder? │' '│ ● 1. Yes │' '│   2. No │' '╰──'
    read; echo 'answered'; read`,
    'reportsActivity = true\ntitles = { working = ["busy"], idle = ["ready"] }',
  );
  await drover.sees(id, '2. No');
  await expect(drover.api.call('sessions.prompt', { id, text: 'hello' })).rejects.toThrow(
    'Do you trust this folder?',
  );
  expect(await drover.screen(id)).not.toMatch(/hello|answered/);

  await drover.api.call('sessions.input', { id, text: '\r' });
  await drover.sees(id, 'answered');
  await expect.poll(async () => (await drover.get(id)).activity).toBe('idle');
});

test('a prompt that an agent drops is an error, although the agent went on printing', async () => {
  const { id } = await start(
    String.raw`printf '\e[?2004h\e]7501;state=idle\a'; read; echo 'still loading'; read`,
    'reportsActivity = true',
  );
  await expect(drover.api.call('sessions.prompt', { id, text: 'hello' })).rejects.toThrow('has not reacted');
  await drover.sees(id, 'still loading');
});

test('an agent that refuses its own conversation id is resumed in it, without the prompt', async () => {
  const { id } = await start(
    'echo "$@."; [ $1 = start ] && echo "That exists already" && exit 1; read',
    CONVERSATION_KEYS,
    { prompt: 'hello' },
  );
  expect(await drover.sees(id, 'resume')).toMatch(/^start (\S+) hello\.\nThat exists already\nresume \1\.$/);
  expect((await drover.get(id)).status).toBe('running');
});

test('resuming a conversation that was never saved starts it, and a waiting prompt follows', async () => {
  const { id } = await start(
    String.raw`echo "$1."; [ $1 = resume ] && sleep 1 && echo "no such conversation" && exit 1
    printf '\e[?2004h'; read; echo 'prompted'; read`,
    CONVERSATION_KEYS,
  );
  await drover.sees(id, 'start.');
  await drover.api.call('sessions.kill', { id });
  await drover.api.call('sessions.resume', { id });
  await drover.api.call('sessions.prompt', { id, text: 'hello' });
  await drover.sees(id, /no such conversation\nstart\.\n.*hello.*\nprompted/);
});

test.each([
  ['another failure is not', 'out of credit', 1],
  ['a refusal is only once', 'exists already', 2],
])('%s followed by a second try', async (_, said, runs) => {
  const { id } = await start(`echo '${said}'; exit 3`, CONVERSATION_KEYS);
  await expect.poll(() => drover.get(id)).toMatchObject({ status: 'exited', exitCode: 3 });
  expect((await drover.screen(id)).split('\n')).toEqual(Array(runs).fill(said));
});

test('a message is typed once, however often it is sent and wherever the server dies', async () => {
  const { id } = await drover.session('stty -icanon; cat > /dev/null');
  const send = (messageId) => drover.api.call('sessions.prompt', { id, text: messageId, messageId });
  await Promise.all([send('one'), send('one')]);
  await send('one');
  const cutOff = send('two').catch(() => undefined);
  await drover.sees(id, 'two');
  await drover.killServer();
  await Promise.all([cutOff, drover.serve()]);
  await send('two');
  await send('three');
  expect((await drover.sees(id, 'three')).match(/[a-z]+/g)).toEqual(['one', 'two', 'three']);
});

test('text goes to a question only as its answer', async () => {
  const { id } = await drover.session('read -p "Sure? [y/n]" it; echo "got $it"; read');
  await drover.becomes(id, { activity: 'waiting' });
  const message = { id, text: 'y', messageId: 'same' };
  await expect(drover.api.call('sessions.prompt', message)).rejects.toThrow('waiting for an answer');
  await drover.api.call('sessions.prompt', { ...message, answer: true });
  await drover.sees(id, 'got y');
});
