import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PASSWORD } from '@/e2e/support/drover';
import { useDrover } from '@/e2e/support/suite';
import { actionNames, actions } from '@/lib/contracts';
import { printable } from '../output';
import { buildProgram, commandAt } from '../program';
import { render } from './render';
import { positionals, wordsFor } from './spec';
import { specs } from './specs.data';
import { gather, typed } from './values';

const SAMPLES = { text: 'a b', number: 7, boolean: true, list: ['a'], pairs: { a: 'b=c' }, json: [{ a: 1 }] };
const TYPED = { text: 'a b', number: '7', boolean: 'true', list: 'a', pairs: 'a=b=c', json: '[{"a":1}]' };

/** Verbs that are written by hand, and the fields that they take in another form than by name. */
const BY_HAND = {
  'extensions.install': ['url', 'path'],
  'extensions.update': [],
  'extensions.log': [],
  'extensions.run': ['name', 'action', 'input'],
};

test('every action has a command, and each of its fields an argument or a flag', async () => {
  const programs = {};
  for (const name of actionNames) {
    const spec = specs.find((one) => one.name === name);
    const { area, verb } = wordsFor(name);
    const program = (programs[area] ??= await buildProgram(undefined, area));
    const { command } = commandAt(program, [area, verb]);
    if (name in BY_HAND) {
      const named = [
        ...command.options.map((one) => one.attributeName()),
        ...command.registeredArguments.map((one) => one.name()),
      ];
      const others = Object.keys(actions[name].input.shape).filter((key) => !named.includes(key));
      expect([command.name(), others]).toEqual([verb, BY_HAND[name]]);
      continue;
    }
    expect([name, command.description()]).toEqual([name, actions[name].summary]);

    const wordOf = (field) => field.choices?.[0] ?? TYPED[field.type];
    const flags = spec.fields
      .filter(({ subject }) => !subject)
      .flatMap((field) => [`--${field.flag}`, ...(field.type === 'boolean' ? [] : [wordOf(field)])]);
    let gathered;
    command.action(async () => void (gathered = await gather(spec, command)));
    const subjects = positionals(spec).filter(({ subject }) => subject);
    await program.parseAsync([area, verb, ...subjects.map(wordOf), ...flags], { from: 'user' });

    const expected = Object.keys(actions[name].input.shape).map((key) => {
      const field = spec.fields.find((one) => one.name === key);
      return [key, field.choices?.[0] ?? SAMPLES[field.type]];
    });
    expect([name, gathered.input]).toEqual([name, Object.fromEntries(expected)]);
  }
});

test('text stays as it is, and a number is read whole or refused', () => {
  const field = { flag: 'x' };
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.integer(), (text, number) => {
      expect(typed({ ...field, type: 'text' }, text)).toBe(text);
      expect(typed({ ...field, type: 'number' }, ` ${number}\n`)).toBe(number);
      expect(() => typed({ ...field, type: 'number' }, `${number}x${text}`)).toThrow('--x must be a number');
    }),
    { seed: 8 },
  );
});

test('any answer can be shown, and a list has a line for each item', () => {
  const view = { noun: 'task', width: 80, projects: new Map() };
  const item = fc.record({ id: fc.uuid(), title: fc.string({ unit: 'binary' }), extra: fc.jsonValue() });
  fc.assert(
    fc.property(fc.jsonValue(), fc.array(item, { minLength: 1 }), (answer, items) => {
      expect(printable(render(answer, view))).not.toMatch(/\x1b|\[object Object]/);
      const lines = render({ items, nextCursor: null }, view).split('\n');
      expect(lines.slice(1).map((line) => line.slice(0, 8))).toEqual(items.map(({ id }) => id.slice(0, 8)));
    }),
    { seed: 8 },
  );
});

describe('against a server', () => {
  const drover = useDrover();
  const { call } = drover.api;
  async function inProject(name) {
    const project = await drover.project(name, { 'src/a.txt': 'a\n' });
    const cwd = join(project.path, 'src');
    return { ...project, cli: (args, options) => drover.cli(args, { cwd, ...options }) };
  }

  test('the project and workspace come from the folder or a name, but what is deleted must be named', async () => {
    const [shop, blog] = [await inProject('shop'), await inProject('blog')];
    await shop.cli(['store', 'set', 'a/b?c', '--', '-1 $HOME']);
    expect((await call('store.get', { projectId: shop.id, key: 'a/b?c' })).value).toBe('-1 $HOME');
    expect((await blog.cli(['store', 'get', 'a/b?c', '--project', 'SHOP'])).stdout).toBe('-1 $HOME\n');
    expect((await blog.cli(['store', 'get', 'a/b?c'])).code).toBe(3);
    expect((await shop.cli(['workspaces', 'get', 'main', '--pick', 'path'])).stdout).toBe(`${shop.path}\n`);
    expect(await drover.cli(['workspaces', 'get', 'main'])).toMatchObject({
      code: 4,
      stderr: expect.stringContaining(`main (${blog.mainWorkspaceId.slice(0, 8)}, in blog)`),
    });
    expect(await drover.cli(['store'])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('--project'),
    });
    expect(await shop.cli(['projects', 'remove'])).toMatchObject({
      code: 2,
      stderr: 'drover: It needs PROJECT.\n`drover projects remove --help` shows how it is used.\n',
    });
  });

  test('lists are tables that say when there is more, and values come from files as people save them', async () => {
    const { cli, id: projectId } = await inProject('paged');
    const file = drover.write('value.txt', Buffer.from('\ufeffone\r\ntwo\r\n', 'utf16le'));
    await cli(['store', 'set', 'first', '--read', `value=${file}`]);
    await cli(['store', 'set', '--json-input', '-'], {
      input: '\ufeff{"key": "second", "value": "\\u001b[2J"}',
    });
    expect((await call('store.get', { projectId, key: 'first' })).value).toBe('one\ntwo\n');
    expect(await cli(['store', '--limit', '1'])).toMatchObject({
      stdout: expect.stringMatching(/^KEY +VALUE .*\nsecond +\[2J .*\n$/),
      stderr: expect.stringContaining('--all-pages'),
    });
    expect((await cli(['store', '--limit', '1', '--all-pages', '--pick', 'key'])).stdout).toBe(
      'second\nfirst\n',
    );
    expect((await cli(['store', 'set', '--json-input', '{"kee": 1}'])).stderr).toContain(
      '"kee", which is no field',
    );
  });

  test('files go up and come down byte for byte, and a refusal leaves the output file alone', async () => {
    const { cli, path, mainWorkspaceId: workspaceId } = await inProject('bytes');
    const bytes = Buffer.from([0xff, 0xfe, 0, 13, 10, 200]);
    drover.write('outgoing/deep/é "x".bin', bytes);
    await cli(['files', 'upload', join(drover.home, 'outgoing'), '--path', 'in']);
    expect(readFileSync(join(path, 'in/outgoing/deep/é "x".bin'))).toEqual(bytes);
    const copy = join(drover.home, 'copy');
    await cli(['files', 'download', '--path', 'in/outgoing/deep/é "x".bin', '-o', copy]);
    expect((await cli(['files', 'download', '--path', 'none', '-o', copy])).code).toBe(3);
    expect(readFileSync(copy)).toEqual(bytes);

    await drover.session('cat', { workspaceId, name: 'reader' });
    const { stdout } = await cli(['sessions', 'attach-file', 'reader', 'b.bin', '--pick', 'path'], {
      input: bytes,
    });
    expect(readFileSync(stdout.trim())).toEqual(bytes);
  });

  test('a missing password is read from standard input', async () => {
    const logIn = (input) => drover.cli(['auth', 'login', 'admin', '--json'], { input });
    expect(JSON.parse((await logIn(`${PASSWORD}\r\n`)).stdout).token).toEqual(expect.any(String));
    expect((await logIn('wrong')).code).toBe(5);
  });

  test('bash completes commands, flags and live names, and runs nothing that a name holds', async () => {
    const name = 'odd $(touch ran) one';
    await drover.session('cat', { name });
    const script = `drover() { "$NODE" "$LAUNCHER" "$@"; }; eval "$(drover completion bash)"
      for COMP_LINE; do COMP_POINT=\${#COMP_LINE}; _drover; eval "printf '%s|' \${COMPREPLY[*]}"; echo; done`;
    const lines = [
      'drover ta',
      'drover tasks fo',
      'drover wait --pat',
      'drover tasks list --status ',
      'drover kill odd\\ ',
    ];
    const [NODE, LAUNCHER] = drover.command;
    const { stdout } = await promisify(execFile)('bash', ['-c', script, 'bash', ...lines], {
      cwd: drover.home,
      env: { ...drover.env, NODE, LAUNCHER },
    });
    expect(stdout.split('\n')).toEqual([
      ...['tasks|', 'follow-up|', '--pattern|'],
      ...[expect.stringMatching(/^blocked\|queued\|/), `${name}|`, ''],
    ]);
  });
});
