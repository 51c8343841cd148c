import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { dataOf } from './feed';
import { asTree } from './list';
import { duration } from './options';

const drover = useDrover();
const { call } = drover.api;
const cli = (...args) => drover.cli(args);

/** A command that goes on while the test does. */
function started(...args) {
  const child = spawn(drover.command[0], [drover.command[1], ...args], { cwd: drover.home, env: drover.env });
  const run = { child, stdout: '', stderr: '', code: once(child, 'close').then(([code]) => code) };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (run[stream] += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return run;
}

test("it answers the real npm init's questions to the end", async () => {
  const cwd = join(drover.home, 'fresh');
  mkdirSync(cwd);
  const npm = execFileSync('sh', ['-c', 'command -v npm'], { encoding: 'utf8' }).trim();
  await drover.cli(['run', '--name', 'init', '--', npm, 'init', '--offline', '--no-update-notifier'], {
    cwd,
  });

  const answers = { 'package name': 'driven', description: 'Typed by "drover" & co', license: 'MIT' };
  for (let question = ''; question !== 'Is this OK';) {
    const asked = await cli(
      'wait',
      'init',
      '--pattern',
      '^([a-z ]+:|Is this OK\\?)( \\(.*\\))? $',
      '--timeout',
      '60',
    );
    expect(asked.code).toBe(0);
    [question] = asked.stdout.split(/[:?]/);
    await cli('send', 'init', answers[question] ?? '');
  }
  expect(await cli('wait', 'init')).toMatchObject({ code: 0, stdout: 'init: exited (0)\n' });
  expect(JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'))).toMatchObject({
    name: 'driven',
    description: answers.description,
    license: 'MIT',
  });
});

test('wait passes on the exit code, and tells a timeout and a missed pattern from it', async () => {
  await drover.session('sleep 600', { name: 'slow', tags: ['pair'] });
  await drover.session('exit 7', { name: 'quick', tags: ['pair'] });
  expect(await cli('wait', '--tag', 'pair', '--any')).toMatchObject({
    code: 7,
    stdout: 'quick: exited (7)\n',
  });
  expect(await cli('wait', 'slow', 'quick', '--timeout', '50ms')).toMatchObject({
    code: 124,
    stderr: expect.stringMatching(/The time is up. `drover logs \w+ --screen`/),
  });
  expect(await cli('wait', 'quick', '--pattern', 'never')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('quick has ended without the pattern'),
  });
});

test("a tag means this project's sessions, unless it is --everywhere", async () => {
  const { path: cwd, mainWorkspaceId: workspaceId } = await drover.project('near');
  await drover.session('cat', { name: 'here', tags: ['crew'], workspaceId });
  await drover.session('cat', { name: 'there', tags: ['crew'] });
  expect((await drover.cli(['kill', '--tag', 'crew'], { cwd })).stdout).toBe('here: ended\n');
  expect((await drover.cli(['kill', '--tag', 'crew'], { cwd })).code).toBe(3);
  expect((await drover.cli(['kill', '--tag', 'crew', '--everywhere'], { cwd })).stdout).toBe(
    'there: ended\n',
  );
});

test('a file and keys are sent, and clean text is read from a cursor', async () => {
  const { id } = await drover.session('stty -echo; echo ready; sed -u "s/.*/\\x1b[31mgot &\\x1b[0m/"');
  await drover.sees(id, 'ready');
  const { cursor } = JSON.parse((await cli('logs', id, '--text', '--json')).stdout);
  await cli('send', id, '--file', drover.write('lines.txt', '\ufeffone\r\ntwo\r\n'), '--key', 'ctrl-d');
  expect(await cli('logs', id, '--since', cursor, '--follow')).toMatchObject({
    code: 0,
    stdout: 'got one\ngot two\n',
  });
});

test('what a session starts is listed under it', async () => {
  const { id } = await drover.session(undefined, {
    name: 'boss',
    command: [...drover.command, 'run', '--name', 'helper', '--', 'true'],
  });
  await drover.becomes(id, { exitCode: 0 });
  expect((await cli('ls')).stdout).toMatch(/ boss .*\n\w+ +└ helper /);
});

test('a reply after the timeout is said to be late, and an ended session cannot be told', async () => {
  const { id } = await drover.session('cat', { name: 'mute' });
  const asked = await cli('ask', 'mute', 'Anyone?', '--timeout', '100ms', '--json');
  expect(asked.code).toBe(124);
  const request = JSON.parse(asked.stdout).request.id.slice(0, 8);
  expect((await cli('reply', request, 'Here', 'now')).stdout).toContain('This reply is late');
  expect((await cli('messages')).stdout).toContain(`(late reply to ${request})\n  Here now\n`);
  await call('sessions.kill', { id });
  expect(await cli('tell', 'mute', 'Hello')).toMatchObject({
    code: 4,
    stderr: expect.stringContaining('`drover '),
  });
});

test('a closed pipe ends it quietly', async () => {
  const { id } = await drover.session('while echo more; do sleep 0.02; done');
  const logs = started('logs', id, '--follow');
  await until('some output', () => logs.stdout);
  logs.child.stdout.destroy();
  expect([await logs.code, logs.stderr]).toEqual([0, '']);
  await call('sessions.kill', { id });
});

test('waiting and following go on through a restart of the server, with no gap and nothing twice', async () => {
  const { id, projectId } = await drover.session('echo before; read line; echo after; exit 5');
  const [{ id: newest }] = (await call('events.list', { limit: 1 })).items;
  const tell = (text) => call('messages.send', { to: id, text });
  const set = (key) => call('store.set', { projectId, key, value: '' });
  await Promise.all([tell('first'), set('first')]);
  const waiting = started(
    'run',
    '--project',
    'scratch',
    '--wait',
    '--',
    'sh',
    '-c',
    'echo held; until [ -e go ]; do sleep 0.1; done; exit 6',
  );
  const logs = started('logs', id, '--follow');
  const events = started('events', '--after', String(newest), '--include', 'store.*', '--json');
  const messages = started('messages', '--follow', '--session', id);
  await until('all to be under way', () => [waiting, logs, events, messages].every(({ stdout }) => stdout));

  await drover.killServer();
  // Held, so that these come while they are not connected.
  for (const { child } of [events, messages]) child.kill('SIGSTOP');
  await drover.serve();
  await Promise.all([tell('second'), set('second')]).finally(() => {
    for (const { child } of [events, messages]) child.kill('SIGCONT');
  });
  await call('sessions.input', { id, text: '\r' });
  drover.write('scratch/go', '');

  expect([await waiting.code, waiting.stdout]).toEqual([6, 'held\n']);
  expect([await logs.code, logs.stdout]).toEqual([0, 'before\n\nafter\n']);
  await until('the second of each', () =>
    [events, messages].every(({ stdout }) => /second.*\n/.test(stdout)),
  );
  expect(
    events.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).data.key),
  ).toEqual(['first', 'second']);
  expect(messages.stdout.match(/^ {2}\w+/gm)).toEqual(['  first', '  second']);
});

test('events are read the same however their stream is cut, and half of one is never given', async () => {
  const texts = fc.array(fc.string({ unit: 'binary' }).map((text) => JSON.stringify(text)));
  await fc.assert(
    fc.asyncProperty(texts, fc.integer({ min: 1, max: 40 }), async (sent, size) => {
      const stream = `${sent.map((data, id) => `: beat\n\nid: ${id}\ndata: ${data}\n\n`).join('')}id: 9\ndata: "cu`;
      const read = [];
      for await (const data of dataOf(stream.match(new RegExp(`.{1,${size}}`, 'gs')))) read.push(data);
      expect(read).toEqual(sent);
    }),
    { seed: 8 },
  );
});

test('a tree has each session once, below its parent', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30)), (steps) => {
      const items = steps.map((step, index) => ({
        id: `${index}`,
        parentId: step ? `${index + step}` : null,
      }));
      const tree = asTree(items);
      expect(tree.map(([{ id }]) => id).sort()).toEqual(items.map(({ id }) => id).sort());
      for (const [line, [{ parentId }, depth]] of tree.entries()) {
        const above = tree.slice(0, line).findLast(([, other]) => other === depth - 1)?.[0];
        expect(above).toBe(items.find(({ id }) => id === parentId));
      }
    }),
    { seed: 8 },
  );
});

test('times are read with their units', () => {
  expect(['90', '1.5m', '250ms', '2H', '.5'].map(duration)).toEqual([90, 90, 0.25, 7200, 0.5]);
  for (const text of ['', '-1', '5 minutes', '1e9']) expect(() => duration(text)).toThrow('such as 500ms');
});
