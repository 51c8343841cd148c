import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { MODEL, startModel } from '@/e2e/support/model';
import { refusal, useDrover } from '@/e2e/support/suite';

const drover = useDrover();
const { call } = drover.api;
const configPath = join(drover.dataDir, 'agents.toml');
afterEach(() => rmSync(configPath, { force: true }));

const listed = async (id) => (await call('agents.list', { refresh: true })).items.find((a) => a.id === id);

test('pi is always there, and a missing agent says how to get it', async () => {
  expect(await listed('pi')).toMatchObject({ installed: true });
  expect(await listed('codex')).toMatchObject({
    installed: false,
    installHint: 'npm install -g @openai/codex',
  });
});

test("an agent that only the shell's start-up files put on the PATH is found and run", async () => {
  drover.write('.nvm/bin/gemini', '#!/bin/sh\nprintf "[%s]" "$@"\n', 0o755);
  drover.write('.bashrc', 'case $- in *i*) ;; *) return;; esac\necho noise\nPATH=$HOME/.nvm/bin:$PATH\n');
  const { id } = await drover.session(undefined, {
    ...{ agent: 'Gemini', model: 'm1', prompt: '--help me', skipPermissions: true, cols: 200 },
  });
  await drover.becomes(id, { exitCode: 0 });
  expect(await drover.screen(id)).toMatch(/\[yolo\]\[--model\]\[m1\]\[--prompt-interactive\]\[ --help me\]$/);
});

describe('agents.toml', () => {
  const TEXT = '[agents.Mine]\nname = "Mön"\ncommand = ["printf", "<%s>"]\npromptArgs = ["{prompt}"]\n';
  const utf16 = Buffer.from(`\ufeff${TEXT}`, 'utf16le');

  test.each([
    ['plain', TEXT],
    ['with a BOM and CRLF', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`],
    ['in UTF-16 LE', utf16],
    ['in UTF-16 BE', Buffer.from(utf16).swap16()],
  ])('declares an agent, %s', async (_, content) => {
    writeFileSync(configPath, content);
    expect(await listed('mine')).toMatchObject({ name: 'Mön', installed: true });
    const { id } = await drover.session(undefined, { agent: 'mine', prompt: 'say {model} $& hi' });
    await drover.sees(id, '<say {model} $& hi>');
  });

  test.each([
    ['[agents.a]\ncommand = ["x"\nname = 1', 'line 3'],
    [
      '[agents.a]\ncommand = ["x"]\n\npromptArg = ["{prompt}"]',
      'line 4: there is no setting called "promptArg"',
    ],
    ['\n[agents.a]\ncommand = "x y"', 'line 3: agents.a.command must be a list of strings'],
    ['[agents.pi]\nname = "x"\n[agents.a]\nname = "y"', 'line 3: agents.a needs a command'],
    [Buffer.from('[agents.a]\nname = "Mön"', 'latin1'), 'line 2: this is not UTF-8'],
  ])('mistake %# names its line, and leaves the built-in agents working', async (content, problem) => {
    writeFileSync(configPath, content);
    const { items, configProblem } = await call('agents.list', {});
    expect(configProblem).toContain(problem);
    expect(items.map(({ id }) => id)).toContain('pi');
  });
});

describe('a prompt for an agent that is not ready', () => {
  // It starts when told to, asks whether to trust the folder, and then prints each line that it gets.
  const SCRIPT = String.raw`stty -echo; until [ -e "$DROVER_SESSION_ID" ]; do sleep 0.05; done
    if [ -s "$DROVER_SESSION_ID" ]; then echo 'Trust this folder?'; echo 'Enter to confirm'; read answer; clear; echo "trust=$answer"; fi
    printf '\e]7501;state=idle\a'; while read line; do printf '\e]7501;state=working\agot %s\n\e]7501;state=idle\a' "$line"; done`;

  async function start(fields = {}) {
    const script = drover.write('slow-agent', SCRIPT);
    writeFileSync(configPath, `[agents.slow]\ncommand = ["bash", "${script}"]\nreportsActivity = true`);
    const { id } = await drover.session(undefined, { agent: 'slow', ...fields });
    return { id, proceed: (dialog) => drover.write(`scratch/${id}`, dialog ? 'dialog' : '') };
  }

  test('fails visibly when the time is up, and is submitted once when the agent starts in time', async () => {
    const { id, proceed } = await start();
    const tooEarly = await refusal(call('sessions.prompt', { id, text: 'early', timeoutSeconds: 1 }));
    expect(tooEarly).toMatchObject({ code: 'agent_not_ready', message: expect.stringContaining('not sent') });
    const sent = call('sessions.prompt', { id, text: 'hello' });
    proceed(false);
    await sent;
    await call('sessions.prompt', { id, text: 'end' });
    expect(await drover.sees(id, 'got end')).toBe('got hello\ngot end');
    const { items } = await call('events.list', { sessionId: id, include: 'session.prompt*' });
    expect(items.map(({ type }) => type)).toEqual([
      'session.prompted',
      'session.prompted',
      'session.prompt_failed',
    ]);
  });

  test('is never typed into a dialog', async () => {
    const { id, proceed } = await start({ prompt: 'first' });
    proceed(true);
    await drover.becomes(id, { activity: 'waiting', activityMessage: 'Trust this folder?' });
    const error = await refusal(call('sessions.prompt', { id, text: 'second' }));
    expect(error.message).toContain('waiting for an answer (Trust this folder?)');
    await call('sessions.input', { id, text: 'yes\r' });
    expect(await drover.sees(id, 'got first')).toBe('trust=yes\ngot first');
  });
});

describe('the real pi', () => {
  let model;
  beforeAll(async () => {
    model = await startModel(drover);
    model.on(
      { userMessage: 'ramble' },
      { content: 'On and on. '.repeat(5000) },
      { latency: 200, chunkSize: 8 },
    );
    model.on({ userMessage: 'remember' }, { content: 'Noted.' });
    model.on({ userMessage: 'again' }, { content: 'Still here.' });
  });
  afterAll(() => model.stop());
  const startPi = (prompt) => drover.session(undefined, { agent: 'pi', model: MODEL, prompt });

  test("five at once leave the user's settings as they were", async () => {
    // pi itself notes its version there on its very first start.
    const first = await startPi('remember');
    await drover.sees(first.id, 'Noted.');
    const dir = join(drover.home, '.pi/agent');
    const settings = () =>
      readdirSync(dir)
        .filter((name) => name.endsWith('.json'))
        .map((name) => [name, readFileSync(join(dir, name), 'latin1')]);
    const before = settings();
    const sessions = await Promise.all([1, 2, 3, 4, 5].map(() => startPi('remember')));
    for (const { id } of sessions) await drover.sees(id, 'Noted.');
    await Promise.all([first, ...sessions].map(({ id }) => call('sessions.kill', { id })));
    expect(settings()).toEqual(before);
    expect(drover.git(join(drover.home, 'scratch'), 'status', '--short', '--', '.*')).toBe('');
  }, 180_000);

  test('settles after Esc', async () => {
    const { id } = await startPi('ramble');
    await drover.sees(id, 'On and on.');
    await drover.becomes(id, { activity: 'working' });
    await call('sessions.input', { id, text: '\x1b' });
    await drover.becomes(id, { activity: 'idle' });
    await call('sessions.kill', { id });
  });

  test('is lost with its host, keeps its last screen, and resumes its own conversation', async () => {
    const { id } = await startPi('remember the number 4180');
    await drover.sees(id, 'Noted.');
    await drover.becomes(id, { activity: 'idle' });
    process.kill(await drover.hostPid(), 'SIGKILL');
    await drover.becomes(id, { status: 'lost', canResume: true, pid: null });
    expect(await drover.screen(id)).toContain('Noted.');

    await call('sessions.resume', { id });
    await call('sessions.prompt', { id, text: 'again', timeoutSeconds: 60 });
    await drover.sees(id, 'Still here.');
    expect(JSON.stringify(model.getLastRequest().body.messages)).toContain('remember the number 4180');
  });
});
