import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CHECKOUT, isAlive } from '@/e2e/support/drover';
import { EXAMPLE, extensionsOf, packageOf } from '@/e2e/support/extensions';
import { addUser, apiWith, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';

const drover = useDrover();
const { api } = drover;
const { get, write, install, run, reports, events } = extensionsOf(drover);
const remove = (name) => api.call('extensions.remove', { name });
const inbox = async () => (await api.call('inbox.list', {})).items.map(({ title }) => title);

test('the example adds actions, vetoes, hears, calls and emits, and the docs show it as it is', async () => {
  const { mainWorkspaceId: id } = await drover.project('shop');
  expect(await api.call('extensions.install', { path: EXAMPLE })).toMatchObject({
    ...{ name: 'freeze', version: '1.0.0', status: 'running', hears: ['session.created'] },
    vetoes: ['git.merge', 'git.push', 'tasks.approve'],
  });
  const push = () => refusal(api.call('git.push', { id }));
  expect((await push()).code).not.toBe('vetoed');
  expect(await refusal(run('freeze', 'end'))).toMatchObject({
    code: 'refused',
    message: 'The code is not frozen.',
  });
  expect(await refusal(run('freeze', 'start', { reason: 1 }))).toMatchObject({
    code: 'invalid_input',
    message: expect.stringMatching(/^reason: /),
  });
  expect((await refusal(run('freeze', 'strat'))).hint).toBe('It has start, end.');

  const { paths } = await api.call('system.openapi', {});
  const { requestBody, ...described } = paths['/extensions/freeze/actions/start'].post;
  expect(described).toMatchObject({ summary: 'Stop merges and pushes', 'x-permission': 'projects:write' });
  expect(requestBody.content['application/json'].schema.properties.input.required).toEqual(['reason']);

  expect(await run('freeze', 'start', { reason: 'Release 2' })).toEqual({ reason: 'Release 2' });
  const vetoed = {
    code: 'vetoed',
    message: 'The extension freeze refuses this: The code is frozen: Release 2',
  };
  expect(await push()).toMatchObject(vetoed);
  const session = await drover.session('cat');
  await expect.poll(async () => (await drover.get(session.id)).tags).toEqual(['frozen']);
  expect((await events('session.updated'))[0].actor).toMatchObject({ kind: 'extension', id: 'freeze' });
  expect(await events('ext.freeze.*')).toMatchObject([
    {
      type: 'ext.freeze.started',
      actor: { name: 'admin via freeze' },
      data: { text: 'The code is frozen: Release 2' },
    },
  ]);
  expect((await events('extension.action_run')).map(({ data }) => data.ok)).toEqual([false, false, true]);
  expect(await events('extension.vetoed')).toMatchObject([{ data: { action: 'git.push' } }]);

  const { pid } = await get('freeze');
  await api.call('extensions.disable', { name: 'freeze' });
  expect(isAlive(pid)).toBe(false);
  expect((await push()).code).not.toBe('vetoed');
  expect((await refusal(run('freeze', 'end'))).hint).toContain('drover extensions enable freeze');
  await api.call('extensions.enable', { name: 'freeze' });
  expect(await push()).toMatchObject(vetoed);
  await remove('freeze');
  expect(existsSync(join(drover.dataDir, 'extensions/freeze'))).toBe(false);

  const docs = readFileSync(join(CHECKOUT, 'docs/extensions.md'), 'utf8');
  expect(docs).toContain(readFileSync(join(EXAMPLE, 'index.ts'), 'utf8'));
});

// Each mostly waits for processes, and has extensions of its own.
describe.concurrent('installing', () => {
  test('from a folder and a tag of a repository; a broken update or reload leaves what works', async () => {
    const says = (word) => packageOf('@acme/Greeter', `act('say', () => '${word}');`);
    const inFolder = Object.entries(says('one')).map(([file, text]) => [`tools/greeter/${file}`, text]);
    const url = drover.repository('monorepo', Object.fromEntries(inFolder));
    function commit(tag, text) {
      drover.write('monorepo/tools/greeter/index.ts', text);
      drover.git(url, 'commit', '-am', tag);
      drover.git(url, 'tag', tag);
    }
    drover.git(url, 'tag', 'v1');
    commit('typo', 'export default (\n) => {{');
    commit('throws', 'export default () => { throw new Error("No key is set."); };');
    commit('v2', says('two')['index.ts']);
    const name = 'greeter';
    const update = (ref) => api.call('extensions.update', { name, ref });

    const given = { url, ref: 'v1', folder: 'tools/greeter' };
    expect((await refusal(api.call('extensions.install', { url }))).message).toContain('no package.json');
    const { source } = await api.call('extensions.install', given);
    expect(source).toEqual({ ...given, commit: drover.git(url, 'rev-parse', 'v1') });
    expect((await refusal(api.call('extensions.install', given))).hint).toContain('update greeter');
    expect((await refusal(update('v9'))).message).toContain('no branch, tag or commit v9');
    expect((await refusal(update('typo'))).message).toContain('index.ts, line 2');
    expect((await refusal(update('throws'))).message).toBe(
      'The extension did not load. No key is set. (index.ts, line 1)',
    );
    expect([await run(name, 'say'), (await get(name)).source]).toEqual(['one', source]);

    const { folder } = await update('v2');
    expect(await run(name, 'say')).toBe('two');
    expect(readdirSync(join(folder, '..'))).toEqual([expect.stringMatching(/^copy-/), 'data']);
    writeFileSync(join(folder, 'index.ts'), 'export const nothing = 1;');
    expect((await refusal(api.call('extensions.reload', { name }))).message).toContain('default export');
    expect(await run(name, 'say')).toBe('two');
    writeFileSync(join(folder, 'index.ts'), says('three')['index.ts']);
    await api.call('extensions.reload', { name });
    expect(await run(name, 'say')).toBe('three');
    await remove(name);
  });

  test('dependencies come through npm, with scripts only when asked, and files read as Windows saves them', async () => {
    const name = 'needy';
    const manifest = { dependencies: { shout: 'file:shout' }, devDependencies: { drover: 'file:nowhere' } };
    const body = `const { default: shout } = await import('shout'); act('say', () => shout('é'));`;
    const path = write(name, body, manifest);
    for (const [file, text] of Object.entries(packageOf(name, body, manifest)))
      writeFileSync(join(path, file), `\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const scripts = { postinstall: 'touch "$HOME/script-ran"' };
    drover.write(
      'packages/needy/shout/package.json',
      JSON.stringify({ name: 'shout', version: '1.0.0', scripts }),
    );
    drover.write('packages/needy/shout/index.js', 'module.exports = (text) => text.toUpperCase();');
    drover.write('.npmrc', 'offline=true\n');
    if (!existsSync('/usr/bin/npm')) symlinkSync(process.env.npm_execpath, join(drover.bin, 'npm'));

    await api.call('extensions.install', { path });
    expect([await run(name, 'say'), existsSync(join(drover.home, 'script-ran'))]).toEqual(['É', false]);
    await api.call('extensions.update', { name, allowScripts: true });
    expect(existsSync(join(drover.home, 'script-ran'))).toBe(true);
    await remove(name);
  });

  test('by a relative path on the command line, where the fields of an action are flags', async () => {
    const fields =
      'z.object({ topK: z.int(), dry: z.boolean().default(false), tags: z.array(z.string()), note: z.string() })';
    const cwd = write('flags', `act('echo', (input) => input, { input: ${fields} });`);
    const cli = (...words) => drover.cli(['extensions', ...words], { cwd });
    expect((await cli('install', '.')).stdout).toBe('Installed flags 1.0.0\n  Actions: echo\n');
    const echo = (...words) => cli('run', 'flags', 'echo', ...words);
    const [good, bad, help] = await Promise.all([
      echo('--top-k', '3', '--dry', '--tags', '["a"]', '--note', '-5 $HOME', '--json'),
      echo('--top-k', 'three'),
      echo('--help'),
    ]);
    expect(JSON.parse(good.stdout).result).toEqual({ topK: 3, dry: true, tags: ['a'], note: '-5 $HOME' });
    expect(bad).toMatchObject({ code: 2, stderr: expect.stringContaining('topK must be a number.') });
    expect(help.stdout).toMatch(/--top-k <number> +Required/);
    await remove('flags');
  });

  test('what is wrong is named, and leaves nothing behind', async () => {
    const said = async (input) => (await refusal(api.call('extensions.install', input))).message;
    const path = write('wrong', `drover.veto('auth.login', () => 'no');`);
    expect(await said({ path })).toContain('auth.login is for people alone');
    symlinkSync('../../.bashrc', join(path, 'link'));
    expect(await said({ path })).toBe('link is a link that leads out of the package.');
    rmSync(join(path, 'link'));
    writeFileSync(join(path, 'package.json'), '{"name": "../up"}');
    expect(await said({ path })).toContain('package.json: name may have');
    writeFileSync(join(path, 'package.json'), '{"name": "wrong",}');
    expect(await said({ path })).toContain('package.json is not JSON');
    expect(await said({ path: 'wrong' })).toBe('wrong is not a full path.');
    expect(await said({ path, url: path })).toContain('either');
    expect(await said({ url: `${drover.url.replace('//', '//me:secret@')}/a.git` })).toContain('a password');
    expect([await get('wrong'), existsSync(join(drover.dataDir, 'extensions/wrong'))]).toEqual([
      undefined,
      false,
    ]);
  });
});

test("calls have the caller's rights, and vetoes see no secret and lock nobody out", async () => {
  const name = 'guard';
  const { id: projectId } = await drover.project('other');
  await install(
    name,
    `const seen = [];
    let late, isStrict = false;
    const attempt = (action, input) => drover.call(action, input).catch((error) => error.message);
    const whileLoading = await attempt('projects.rename', { id: '${projectId}', name: 'a' });
    drover.addAgent('parrot', { name: 'Parrot', command: ['echo'], promptArgs: ['polly', '{prompt}'] });
    act('call', ({ action, input }) => drover.call(action, input));
    act('write', () => 1, { permission: 'files:write' });
    act('leave', () => void (late = new Promise((resolve) => process.once('go', resolve)).then(() => attempt('projects.list', {}))));
    act('tell', async () => (process.emit('go'), { seen, whileLoading, late: await late }));
    act('strict', () => void (isStrict = true));
    drover.veto(['variables.set', 'providers.save'], async ({ input }) => {
      seen.push(input, await attempt('projects.rename', { id: '${projectId}', name: 'b' }));
    });
    drover.veto('*', () => (isStrict ? 'Nothing goes.' : undefined));`,
  );
  const parrot = await drover.session(undefined, { agent: 'parrot', prompt: 'wants a cracker' });
  await drover.sees(parrot.id, 'polly wants a cracker');
  writeFileSync(join(drover.dataDir, 'agents.toml'), '[agents.parrot]\nname = "Polly"');
  expect((await api.call('agents.list', {})).items.at(-1)).toMatchObject({ name: 'Polly', installed: true });

  const holder = await drover.session('echo "<$DROVER_TOKEN>"; cat', { cols: 200 });
  const asSession = apiWith(drover, /<(.+)>/.exec(await drover.sees(holder.id, '>'))[1]);
  const call = (action, input, who) => run(name, 'call', { action, input }, who);
  expect((await call('projects.list', {}, asSession)).items).toMatchObject([{ name: 'scratch' }]);
  expect((await refusal(call('projects.rename', { id: projectId, name: 'c' }, asSession))).code).toBe(
    'forbidden',
  );
  expect((await refusal(call('extensions.disable', { name }))).message).toContain('for people alone');
  const viewer = (await addUser(drover, 'viewer', 'viewer')).api;
  expect((await refusal(run(name, 'write', {}, viewer))).message).toContain('files:write');
  expect((await viewer.call('extensions.actions', {})).items.map(({ action }) => action)).not.toContain(
    'write',
  );
  expect((await refusal(viewer.call('extensions.disable', { name }))).code).toBe('forbidden');

  await api.call('variables.set', { scope: 'project', id: projectId, name: 'KEY', value: 'sesame-1' });
  const provider = { api: 'openai-completions', baseUrl: drover.url, models: [{ id: 'm' }] };
  await api.call('providers.save', { ...provider, name: 'mine', apiKey: 'sesame-2' });
  await run(name, 'leave');
  const { seen, whileLoading, late } = await run(name, 'tell');
  const refused = expect.stringContaining('can only read in a veto');
  expect(seen).toMatchObject([{ name: 'KEY', value: '[hidden]' }, refused, { apiKey: '[hidden]' }, refused]);
  expect(whileLoading).toContain('can only read while it loads');
  expect(late).toContain('an action that has ended');

  await run(name, 'strict');
  expect((await refusal(api.call('projects.rename', { id: projectId, name: 'd' }))).code).toBe('vetoed');
  expect((await api.call('projects.get', { id: projectId })).name).toBe('other');
  await apiWith(drover, await drover.logIn()).call('extensions.disable', { name });
  const agents = await api.call('agents.list', {});
  expect([agents.items.some(({ id }) => id === 'parrot'), agents.configProblem]).toEqual([false, null]);
  await remove(name);
});

describe.concurrent('a bad handler', () => {
  test('that throws, waits too long or exits is reported, and what it guards is refused', async ({
    expect,
  }) => {
    const name = 'clumsy';
    const { id } = await drover.project('guarded');
    const { pid } = await install(
      name,
      `act('throw', () => { console.log('\\x1b[31mabout to'); throw new Error('Oops.'); });
      act('huge', () => 'x'.repeat(2 ** 21));
      act('exit', () => process.exit(3));
      act('reject', () => new Promise(() => void Promise.reject(new Error('Nobody caught this.'))));
      act('fine', () => 'fine');
      drover.veto('projects.rename', ({ input }) => (input.name === 'unclear' ? false : undefined));
      drover.veto('projects.rename', () => new Promise(() => {}), { timeoutSeconds: 0.1 });`,
    );
    const said = async (action) => (await refusal(run(name, action))).message;
    const rename = async (to) => (await refusal(api.call('projects.rename', { id, name: to }))).message;
    expect(await said('throw')).toBe('The extension clumsy failed. Oops.');
    expect(await said('huge')).toContain('1 MB at most');
    expect(await rename('slow')).toContain('so projects.rename is refused. It took longer than 0.1 seconds.');
    expect(await rename('unclear')).toContain('returns a reason to refuse');
    expect((await get(name)).pid).toBe(pid);
    const log = (await api.call('extensions.log', { name })).items;
    expect(log).toContainEqual(expect.objectContaining({ from: 'stdout', text: 'about to' }));
    expect(log.map(({ text }) => text).join('\n')).toMatch(/index\.ts:5/);

    expect(await said('exit')).toContain('exited with code 3');
    expect(await run(name, 'fine')).toBe('fine');
    expect(await said('reject')).toContain('Nobody caught this.');
    await expect.poll(() => run(name, 'fine').catch(() => 'down')).toBe('fine');
    await expect.poll(inbox).toContain('The extension clumsy');
    await remove(name);
    await expect.poll(inbox).not.toContain('The extension clumsy');
  });

  test('that never yields or eats memory is killed, and started again', async () => {
    const name = 'greedy';
    const { pid } = await install(
      name,
      `act('spin', () => { for (;;) console.log('x'.repeat(500)); }, { timeoutSeconds: 0.1 });
      act('eat', () => { const kept = Buffer.alloc(${LIMITS.extensionMemoryBytes}, 1); return new Promise(() => (globalThis.kept = kept)); });`,
    );
    expect((await refusal(run(name, 'spin'))).message).toContain('longer than 0.1 seconds');
    await until('it to be killed', () => !isAlive(pid));
    await reports(name, 'endless loop');
    expect((await refusal(run(name, 'eat'))).message).toContain('more than 512 MB of memory');
    await remove(name);
  });

  test('skips one event and holds up no other, and a loop of events ends', async ({ expect }) => {
    const name = 'echo-chamber';
    await install(
      name,
      `act('loop', () => drover.emit('ping'));
      drover.on('ext.sender.n.*', async ({ data: { payload } }) => {
        if (payload.n === 1) throw new Error('Not one.');
        if (payload.n === 2) process.exit(1);
        await drover.emit('heard', { payload });
      }, { exclude: '*.skip' });
      drover.on('ext.${name}.ping', () => drover.emit('ping'));`,
    );
    await run(name, 'loop');
    await reports(name, 'set each other off');
    expect(await events(`ext.${name}.ping`)).toHaveLength(LIMITS.extensionChainDepth);

    await install(
      'sender',
      `act('burst', async () => { for (let n = 0; n < 6; n++) await drover.emit(n === 4 ? 'n.skip' : 'n.take', { payload: { n } }); });`,
    );
    await run('sender', 'burst');
    await expect
      .poll(async () => (await events(`ext.${name}.heard`)).map(({ data }) => data.payload.n))
      .toEqual([0, 3, 5]);
    const problems = (await events('extension.failed')).map(({ data }) => data.problem);
    expect(problems).toContain('Its handler of ext.sender.n.take failed: Not one.');
    await Promise.all([remove(name), remove('sender')]);
  });
});

test('it ends with a killed server even in a loop, and comes back with its veto and the event that it missed', async () => {
  const name = 'keeper';
  const { pid } = await install(
    name,
    `const { existsSync, writeFileSync } = await import('node:fs');
    const { spawn } = await import('node:child_process');
    const mark = drover.dataDir + '/helper';
    drover.veto('projects.remove', () => 'Keep it.');
    drover.on('project.created', ({ data }) => {
      if (existsSync(mark)) return drover.emit('heard', { text: data.name });
      writeFileSync(mark, String(spawn('sleep', ['600']).pid));
      for (;;);
    });`,
  );
  const { id } = await drover.project('kept');
  const mark = join(drover.dataDir, 'extensions', name, 'data/helper');
  const helper = await until('its helper', () => existsSync(mark) && Number(readFileSync(mark, 'utf8')));
  await drover.killServer();
  await until('both to end', () => !isAlive(pid) && !isAlive(helper));
  await drover.serve();
  expect((await refusal(api.call('projects.remove', { id }))).message).toContain('Keep it.');
  await expect.poll(() => events('ext.keeper.heard')).toMatchObject([{ data: { text: 'kept' } }]);
});
