// A pod from its registration to a chat and its removal, through a real sshd. The tests build on each other.
import { execFileSync } from 'node:child_process';
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { useChats } from '@/e2e/support/chats';
import { provideSshd, TestPod } from '@/e2e/support/pod';
import { addUser, inDatabase, refusal, watch } from '@/e2e/support/suite';

const TOKEN = `hf_${'s3cr3t'.repeat(6)}`;
const id = 'h100';
const { lack } = provideSshd();

describe.skipIf(lack)(`a pod${lack ? ` (${lack})` : ''}`, () => {
  const { drover, call, script, start } = useChats();
  const pod = new TestPod();
  const get = () => call('pods.get', { id });
  const logOf = async (name) => (await drover.api.open('pods.log', { id, name })).text();
  beforeAll(async () => {
    (await pod.start()).admit(drover);
    pod.write('model-url', script.mock.url);
  });
  afterAll(() => pod.dispose());

  test('is not logged in to until its host key is confirmed', async () => {
    const ssh = `$ ${pod.ssh} -L 8080:localhost:8080`;
    const made = await call('pods.create', { name: 'H100', ssh, hfToken: `HF_TOKEN="${TOKEN}"\r\n` });
    expect(made).toMatchObject({ id, ssh: pod.ssh, fingerprint: null, hfToken: 'stored', setup: 'none' });
    expect((await refusal(call('pods.setUp', { id }))).message).toContain('has not been confirmed');

    const { fingerprint } = pod;
    expect(await call('pods.fingerprint', { id })).toEqual({
      type: 'ssh-ed25519',
      fingerprint,
      trusted: false,
    });
    const wrong = await refusal(call('pods.trust', { id, fingerprint: `SHA256:${'A'.repeat(43)}` }));
    expect(wrong.message).toContain(`shows another fingerprint: ${fingerprint}`);
    const trusted = await call('pods.trust', { id, fingerprint });
    expect(trusted).toMatchObject({ fingerprint, problem: null, vllm: null });
    expect(trusted.gpus[1]).toEqual({
      index: 1,
      name: 'NVIDIA H100 80GB HBM3',
      totalMib: 81_559,
      usedMib: 4,
    });
  });

  test('is set up in a terminal that only admins see, and a second time installs nothing', async () => {
    pod.write('installing');
    const { terminalId } = await call('pods.setUp', { id });
    const viewer = await watch(drover, terminalId);
    await viewer.sees('Downloading torch');
    await expect(watch(await addUser(drover, 'mel', 'member'), terminalId)).rejects.toThrow(/server:admin/);
    viewer.type('\r');
    await viewer.sees('The pod is ready, with vLLM 0.11.0.');
    await expect.poll(get).toMatchObject({ setup: 'done', vllm: '0.11.0' });

    const installs = pod.lines('uv-calls');
    expect(installs[1]).toMatch(/^pip install .* vllm --torch-backend=auto$/);
    expect(await call('pods.setUp', { id, waitSeconds: 60 })).toMatchObject({ setup: 'done' });
    expect(pod.lines('uv-calls')).toEqual(installs);
  });

  test('gives models that start at once their own GPUs and ports, and refuses the third with the numbers', async () => {
    const odd = `it's $(touch hacked) "x" \`y\`; *`;
    const args = `--chat-template ${JSON.stringify(odd)}`;
    const [coder, small] = await Promise.all([
      call('pods.start', { id, model: 'qwen3-coder-30b', name: 'coder', waitSeconds: 60 }),
      call('pods.start', { id, model: 'Qwen/Qwen3-8B', args, waitSeconds: 60 }),
    ]);
    expect(coder).toMatchObject({
      status: 'running',
      chatModel: 'pod-h100/coder',
      contextTokens: 262_144,
      callsTools: true,
    });
    expect(small).toMatchObject({
      status: 'running',
      name: 'qwen3-8b',
      contextTokens: 40_960,
      callsTools: false,
    });
    expect(new Set([...coder.gpus, ...small.gpus])).toEqual(new Set([0, 1]));
    expect(coder.port).not.toBe(small.port);
    expect(pod.started('qwen3-8b').args).toContain(odd);
    expect(pod.started('coder').env).toMatchObject({
      CUDA_VISIBLE_DEVICES: `${coder.gpus[0]}`,
      HF_TOKEN: TOKEN,
    });

    const { message, hint } = await refusal(call('pods.start', { id, model: 'gpt-oss-120b' }));
    expect(message).toContain('It needs 1 GPU of 78.9 GiB, or 2 GPUs of 44.4 GiB');
    expect(message).toContain(
      `GPU ${coder.gpus[0]} (NVIDIA H100 80GB HBM3) has 8 GiB of 79.6 GiB free beside coder`,
    );
    expect(hint).toContain('Stop what uses the GPUs');
  });

  test('answers a test prompt, and its log can be followed', async () => {
    const reading = new AbortController();
    const { body } = await drover.api.open('pods.log', { id, name: 'qwen3-8b', follow: true }, reading);
    const answered = await call('pods.test', { id, name: 'qwen3-8b' });
    expect(answered).toMatchObject({ answer: 'Noted.', tokens: 50 });
    let log = '';
    for await (const text of body.pipeThrough(new TextDecoderStream()))
      if ((log += text).includes('POST /v1/chat/completions')) break;
    reading.abort();
    expect(log).toMatch(/^\(APIServer pid=\d+\) INFO .* Loading safetensors[^]*POST \/v1\/chat/);
    expect(log).not.toContain('/health');
    await expect.poll(() => pod.processes().filter(({ command }) => command.startsWith('tail'))).toEqual([]);
  });

  test('is a provider for pi, and a turn goes on through a killed server and a dropped tunnel', async () => {
    const prompt = script.on(
      'Count the sheep',
      {
        toolCalls: [
          {
            name: 'bash',
            arguments: JSON.stringify({ command: 'until [ -e ~/go ]; do sleep 0.05; done' }),
          },
        ],
      },
      'Seven sheep.',
    );
    const chat = await start({ model: 'pod-h100/coder', skipPermissions: true });
    await chat.send(prompt);
    await expect.poll(() => chat.lines()).toContainEqual(expect.stringContaining('tool running'));

    await drover.killServer();
    expect(pod.dropConnections()).toBeGreaterThan(1);
    const tunnels = globSync(join(drover.dataDir, 'pods/*.tunnel'));
    expect(tunnels).toHaveLength(2);
    for (const file of tunnels) {
      const health = `http://127.0.0.1:${parseInt(readFileSync(file, 'utf8'))}/health`;
      await expect.poll(async () => (await fetch(health)).status).toBe(200);
    }
    drover.write('go', '');
    await expect.poll(() => script.request(prompt).messages.at(-1).role).toBe('tool');
    await drover.serve();
    await chat.settled();
    expect((await chat.lines()).at(-1)).toBe('assistant: Seven sheep.');
    expect(script.request(prompt).model).toBe('coder');
    expect((await call('pods.check', { id })).models.map(({ status }) => status)).toEqual([
      'running',
      'running',
    ]);
  });

  test("frees a stopped model's GPU, and shows vLLM's own error when the next one fails", async () => {
    await call('pods.stop', { id, name: 'qwen3-8b' });
    expect(pod.processes().filter(({ command }) => command.includes('Qwen3-8B'))).toEqual([]);
    const gone = await refusal(start({ model: 'pod-h100/qwen3-8b', prompt: 'Hello' }));
    expect(gone.message).toBe('The pod h100 runs no model qwen3-8b.');

    const { message } = await refusal(call('pods.start', { id, model: 'acme/gated', waitSeconds: 60 }));
    expect(message).toBe(
      'gated did not start. vLLM exited with code 1: OSError: You are trying to access a gated repo with ••••.',
    );
    expect(await logOf('gated')).toContain('gated repo with ••••.');
    const titles = async () => (await call('inbox.list', {})).items.map(({ title }) => title);
    await expect.poll(titles).toContain('gated has ended on the pod h100');
    expect(await call('pods.clear', { id })).toEqual({ cleared: ['gated'] });
    await expect.poll(titles).not.toContain('gated has ended on the pod h100');
  });

  test('has its tokens in no command line, log, answer or row', async () => {
    const key = pod.started('coder').env.VLLM_API_KEY;
    expect(key).toMatch(/^\w{64}$/);
    const rows = await inDatabase(drover, (sql) =>
      Promise.all([
        sql`select * from pods`,
        sql`select * from pod_models`,
        sql`select * from events`,
        sql`select * from inbox_items`,
      ]),
    );
    const calls = readFileSync(join(drover.home, 'ssh-calls'), 'utf8');
    expect(calls).toContain('StrictHostKeyChecking=yes');
    const commands = pod.processes().map(({ command }) => command);
    expect(commands.join()).toContain('Qwen3-Coder');
    const everything = JSON.stringify([rows, calls, commands, drover.output, await get()]);
    expect([key, TOKEN].filter((secret) => everything.includes(secret))).toEqual([]);
    const places = [
      join(drover.dataDir, 'sessions'),
      join(drover.dataDir, 'pods'),
      join(pod.home, '.drover-pod'),
    ];
    expect(() => execFileSync('grep', ['-rlF', '-e', key, '-e', TOKEN, ...places])).toThrow(
      expect.objectContaining({ status: 1 }),
    );
  });

  test('is refused once it shows another host key, and after that is confirmed its model is stale', async () => {
    await pod.stop();
    await pod.start({ newKey: true });
    const { message, hint } = await refusal(call('pods.check', { id }));
    expect(message).toContain('it shows another host key than the one that was confirmed');
    expect(hint).toContain('compare its new fingerprint');
    expect((await refusal(call('pods.test', { id, name: 'coder' }))).message).toContain('another host key');

    const { models, problem } = await call('pods.trust', { id, fingerprint: pod.fingerprint });
    expect({ models, problem }).toMatchObject({ models: [{ name: 'coder', status: 'lost' }], problem: null });
    await call('pods.delete', { id });
    expect((await call('pods.list', {})).items).toEqual([]);
    await expect
      .poll(() => execFileSync('ls', ['-A', join(drover.dataDir, 'pods')], { encoding: 'utf8' }))
      .toBe('');
  });
});
