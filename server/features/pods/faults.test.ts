// What can go wrong with a pod, and the less common ways to use one. The tests build on each other.
import { appendFileSync, chmodSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { H100, provideSshd, TestPod } from '@/e2e/support/pod';
import { toolCall } from '@/e2e/support/script';
import { refusal, watch } from '@/e2e/support/suite';
import { taskProject } from '@/e2e/support/tasks';

const id = 'lab';
const TOOLS = '--enable-auto-tool-choice --tool-call-parser hermes';
const { lack } = provideSshd();

describe.skipIf(lack)(`a pod${lack ? ` (${lack})` : ''}`, () => {
  const { drover, call, script, start } = useChats();
  const pod = new TestPod([H100]);
  const get = () => call('pods.get', { id });
  const statuses = async () => (await get()).models.map(({ name, status }) => `${name} ${status}`);
  const setUp = () => call('pods.setUp', { id, waitSeconds: 60 });
  const run = (name, waitSeconds = 60) =>
    call('pods.start', {
      id,
      model: `acme/${name}`,
      args: `${TOOLS} --gpu-memory-utilization 0.3`,
      waitSeconds,
    });
  const chatsIn = async (name) =>
    (await (await drover.api.open('pods.log', { id, name })).text()).split('POST /v1/chat').length - 1;
  const kept = () => readdirSync(join(drover.dataDir, 'pods')).filter((name) => name.endsWith('.tunnel'));
  beforeAll(async () => {
    (await pod.start()).admit(drover);
    pod.write('model-url', script.mock.url);
  });
  afterAll(() => pod.dispose());

  test('is added from the command line, and says why its ssh cannot get in', async () => {
    const key = join(drover.home, '.ssh/gpu-key');
    const added = await drover.cli(['pods', 'create', id, pod.ssh.replace('gpu-key', 'other')]);
    expect(added).toMatchObject({ code: 0 });
    expect((await drover.cli(['pods', 'fingerprint', id])).stdout).toContain(pod.fingerprint);
    expect((await drover.cli(['pods', 'trust', id, pod.fingerprint])).stdout).toContain(
      'the key file is not there',
    );
    expect((await refusal(call('pods.create', { name: 'LAB', ssh: 'box' }))).message).toBe(
      'There is a pod lab already.',
    );
    expect((await refusal(call('providers.save', { name: 'Pod-lab', apiKey: 'x' }))).message).toContain(
      'of a pod',
    );

    chmodSync(key, 0o644);
    expect((await call('pods.update', { id, ssh: pod.ssh })).problem).toContain(
      'others can read the key file',
    );
    chmodSync(key, 0o600);
    expect((await call('pods.update', { id, ssh: pod.ssh.replace('gpu@', 'x@') })).problem).toContain(
      'accepts no key',
    );
    renameSync(key, `${key} 2`);
    const spaced = pod.ssh.replace(/~.*/, '"$& 2"');
    expect(await call('pods.update', { id, ssh: spaced })).toMatchObject({ ssh: spaced, problem: null });
    renameSync(`${key} 2`, key);
    await call('pods.update', { id, ssh: pod.ssh });
    expect((await refusal(run('early'))).message).toBe('The pod lab has no vLLM yet.');
    expect((await call('inbox.list', {})).items).toEqual([]);
  });

  test('is reached through a jump host, which the known hosts of the user must have', async () => {
    const gate = `Host gate\nHostName 127.0.0.1\nPort ${pod.port}\nUser gpu\nIdentityFile ${drover.home}/.ssh/gpu-key\n`;
    appendFileSync(join(drover.home, '.ssh/config'), gate);
    const { problem } = await call('pods.update', { id, ssh: `${pod.ssh} -J gate` });
    expect(problem).toContain('the host key of the jump host is not known');
    drover.write(
      '.ssh/known_hosts',
      `[127.0.0.1]:${pod.port} ${readFileSync(join(pod.dir, 'host-key.pub'))}`,
    );
    expect(await call('pods.check', { id })).toMatchObject({ problem: null });
    await call('pods.update', { id, ssh: pod.ssh });
  });

  test('has a set-up that names what failed, and that goes on while the server is away', async () => {
    pod.write('no-network');
    expect((await refusal(setUp())).message).toBe('The set-up of lab failed: vLLM could not be installed.');
    expect((await drover.cli(['pods', 'setup-log', id])).stdout).toContain('error: Failed to fetch');
    pod.remove('no-network');

    pod.write(
      'bin/uv',
      readFileSync(join(pod.home, 'bin/uv'), 'utf8').replace(
        'read -r line',
        'until [ -e ~/go ]; do sleep 0.05; done',
      ),
    );
    pod.write('installing');
    await (await watch(drover, (await call('pods.setUp', { id })).terminalId)).sees('Downloading torch');
    await drover.killServer();
    pod.write('go');
    await expect.poll(() => existsSync(join(pod.home, '.drover-pod/version'))).toBe(true);
    await drover.serve();
    await expect.poll(get).toMatchObject({ setup: 'done', vllm: '0.11.0' });
    expect(pod.lines('uv-calls').filter((line) => line.startsWith('venv'))).toHaveLength(1);
  });

  test('mounts its cache once, and installs the version that is asked for', async () => {
    const cacheDir = join(pod.home, "the cache's folder");
    await call('pods.update', { id, cacheDir, mountCommand: 'true', vllmVersion: '0.12.0' });
    expect((await refusal(setUp())).message).toContain('is on no mounted volume');
    expect((await refusal(run('uncached'))).message).toContain('its model cache is not mounted');
    expect(await statuses()).toEqual(['uncached failed']);
    await call('pods.stop', { id, name: 'uncached' });

    // The pod's user cannot mount, so this leads the folder to a file system that is there.
    const mountCommand = `rmdir "${cacheDir}" && ln -s ${pod.dir}/volume "${cacheDir}" &&\r\necho once >>~/mounts`;
    await call('pods.update', { id, mountCommand });
    expect(await setUp()).toMatchObject({ setup: 'done', vllm: '0.12.0' });
    await setUp();
    expect(pod.lines('mounts')).toEqual(['once']);
    pod.write('.drover-pod/env', Buffer.from('\ufeffVLLM_USE_DEEP_GEMM=1\r\n', 'utf16le'));
    await run('one');
    expect(pod.started('one').env).toMatchObject({ HF_HUB_CACHE: cacheDir, VLLM_USE_DEEP_GEMM: '1' });
  });

  test('finishes starting a model through a killed server, on a port that is free', async () => {
    const squatter = createServer().listen((await get()).models[0].port + 1, '127.0.0.1');
    onTestFinished(() => void squatter.close());
    pod.write('loading');
    const { port } = await run('two', 0);
    expect(port).toBeGreaterThan(squatter.address().port);
    await expect.poll(async () => (await get()).models[1].message).toMatch(/^Loading safetensors/);
    expect((await refusal(start({ model: 'pod-lab/two', prompt: 'Hi' }))).message).toContain(
      'is still starting',
    );
    await drover.killServer();
    pod.dropConnections();
    pod.remove('loading');
    await drover.serve();
    await expect.poll(statuses).toEqual(['one running', 'two running']);
    expect((await refusal(run('two'))).message).toContain('runs a model called two already');
  });

  test('serves a task and a terminal, each by the tunnel of its own model', async () => {
    const project = await taskProject(drover);
    const prompt = script.on(
      'Write the note',
      toolCall('write', { path: 'note.txt', content: 'Hi\n' }),
      'Written.',
    );
    await project.becomes(
      await project.add({ prompt, agent: 'pi', model: 'pod-lab/two', land: 'auto', skipPermissions: true }),
      'done',
    );
    expect(project.read('note.txt')).toBe('Hi\n');
    expect([await chatsIn('one'), await chatsIn('two')]).toEqual([0, 2]);

    await call('providers.setDefaults', { model: 'pod-lab/one' });
    const session = await drover.session(undefined, {
      agent: 'pi',
      prompt: script.on('Greet me', 'Good day.'),
    });
    await drover.sees(session.id, 'Good day.');
    expect(await chatsIn('one')).toBe(1);
    await call('sessions.kill', { id: session.id });
  });

  test("is followed by its log until the model is stopped, which also ends it as a user's default", async () => {
    const following = await drover.api.open('pods.log', { id, name: 'one', follow: true });
    await call('pods.stop', { id, name: 'one' });
    expect(await following.text()).toContain('Application startup complete');
    expect((await call('providers.defaults', {})).model).toBeNull();
    await expect.poll(kept).toHaveLength(1);
  });

  test('is reached again after the host has ended, even with the local port taken', async () => {
    const port = parseInt(readFileSync(join(drover.dataDir, 'pods', kept()[0]), 'utf8'));
    await drover.cli(['stop', '--all']);
    await drover.serverExited();
    const squatter = createServer((socket) => socket.destroy()).listen(port, '127.0.0.1');
    onTestFinished(() => void squatter.close());
    await drover.serve();
    const chat = await start({ model: 'pod-lab/two' });
    await chat.ask(script.on('Still there?', 'Still here.'));
    expect((await chat.lines()).at(-1)).toBe('assistant: Still here.');
  });

  test("says when a forward in the user's ssh config keeps a tunnel from opening", async () => {
    const path = join(drover.home, '.ssh/config');
    const config = readFileSync(path, 'utf8');
    drover.write('.ssh/config', `LocalForward 127.0.0.1:${pod.port} localhost:8080\n${config}`);
    pod.dropConnections();
    await expect
      .poll(() => call('pods.test', { id, name: 'two' }).catch(({ hint }) => hint))
      .toContain('has a LocalForward');
    drover.write('.ssh/config', config);
    await expect.poll(() => call('pods.test', { id, name: 'two' })).toMatchObject({ answer: 'Noted.' });
  });

  test('tells of a model that crashes, and starts it again under its name', async () => {
    pod.write('crash');
    await expect
      .poll(async () => (await call('pods.check', { id })).models[0].message)
      .toContain('CUDA out of memory');
    expect((await refusal(start({ model: 'pod-lab/two', prompt: 'Hi' }))).message).toContain(
      'has ended. vLLM exited',
    );
    pod.remove('crash');
    const args = ['--args', TOOLS, '--size-gb', '4', '--wait-seconds', '60'];
    expect((await drover.cli(['pods', 'start', id, 'acme/two', ...args])).stdout).toContain('pod-lab/two');
    expect((await drover.cli(['pods', 'test', id, 'two'])).stdout).toContain('Noted.');
    expect(await statuses()).toEqual(['two running']);
    expect(readdirSync(join(pod.home, '.drover-pod/models'))).toHaveLength(1);
  });

  test('keeps its models while it is away, and its host key at a new address', async () => {
    await pod.stop();
    expect((await refusal(call('pods.stop', { id, name: 'two' }))).hint).toContain('repeat this with force');
    expect((await refusal(start({ model: 'pod-lab/two', prompt: 'Hi' }))).message).toMatch(
      /^ssh on \S+ cannot get into the pod lab: nothing listens on its port/,
    );
    await refusal(call('pods.check', { id }));
    expect(await statuses()).toEqual(['two running']);
    await expect
      .poll(async () => (await call('inbox.list', {})).items.map(({ title }) => title))
      .toContain('The pod lab cannot be reached');

    await pod.start({ newPort: true, settings: 'AllowTcpForwarding no' });
    expect(await call('pods.update', { id, ssh: pod.ssh })).toMatchObject({
      problem: null,
      models: [{ status: 'lost' }],
    });
    expect(await call('pods.clear', { id })).toEqual({ cleared: ['two'] });
  });

  test('says when its sshd refuses tunnels, and can be forgotten once it is gone', async () => {
    await run('shut', 0);
    await expect.poll(async () => (await get()).models[0].message).toContain('AllowTcpForwarding');
    await pod.stop();
    await refusal(call('pods.delete', { id }));
    await call('pods.delete', { id, force: true });
    await expect.poll(kept).toEqual([]);
    expect(drover.output).not.toMatch(/error/i);
  });
});
