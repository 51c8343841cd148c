// One pod for several servers: its own node manages it, and each node has a tunnel of its own.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { chatHandle } from '@/e2e/support/chat-handle';
import { nodeBecomes, Nodes } from '@/e2e/support/nodes';
import { provideSshd, TestPod } from '@/e2e/support/pod';
import { Script } from '@/e2e/support/script';
import { refusal, watch } from '@/e2e/support/suite';

const id = 'shared';
const { lack } = provideSshd();

describe.skipIf(lack)(`a pod of another node${lack ? ` (${lack})` : ''}`, () => {
  const [nodes, pod, script] = [new Nodes(), new TestPod(), new Script()];
  let alpha, beta;
  const call = (name, input) => alpha.api.call(name, input);
  const run = (name) => call('pods.start', { id, model: 'gpt-oss-20b', name, waitSeconds: 60 });
  const tunnelsOf = (node) =>
    readdirSync(join(node.dataDir, 'pods')).filter((name) => name.endsWith('.tunnel'));
  beforeAll(async () => {
    await Promise.all([pod.start(), script.start()]);
    pod.write('model-url', script.mock.url);
    alpha = await nodes.add('alpha', { prepare: (node) => pod.admit(node, { authorized: false }) });
    beta = await nodes.add('beta', { prepare: (node) => pod.admit(node) });
    await nodeBecomes(alpha, beta, true);
  });
  afterAll(() => Promise.all([nodes.dispose(), pod.dispose(), script.mock.stop()]));

  test('is managed through a node whose own ssh cannot get in, which says so to a chat', async () => {
    await beta.api.call('pods.create', { name: id, ssh: pod.ssh });
    await call('pods.trust', { id, fingerprint: pod.fingerprint });
    const { terminalId } = await call('pods.setUp', { id, waitSeconds: 60 });
    await (await watch(alpha, terminalId)).sees('The pod is ready');
    await Promise.all([run('one'), run('two')]);
    expect(await (await alpha.api.open('pods.log', { id, name: 'one' })).text()).toContain(
      'startup complete',
    );

    const { message } = await refusal(
      alpha.session(undefined, { kind: 'chat', model: 'pod-shared/two', prompt: 'Hi' }),
    );
    expect(message).toContain(
      'ssh on alpha cannot get into the pod shared: it accepts no key of this machine',
    );
    expect((await call('pods.get', { id })).problem).toBeNull();
  });

  test('is not offered by a node without the shared key, which says why', async () => {
    const gamma = await nodes.add('gamma', { withKey: false });
    const { items } = await gamma.api.call('providers.models', {});
    expect(items.filter(({ pod }) => pod)).toEqual([]);
    const asked = gamma.session(undefined, { kind: 'chat', model: 'pod-shared/two', prompt: 'Hi' });
    expect((await refusal(asked)).hint).toContain('drover node join');
  });

  test("serves that node's chat once it has a key, also while its own node is down", async () => {
    pod.admit(alpha);
    await call('pods.stop', { id, name: 'one' });
    await expect.poll(() => [tunnelsOf(alpha).length, tunnelsOf(beta).length]).toEqual([1, 1]);
    await beta.cli(['stop', '--all']);
    await nodeBecomes(alpha, beta, false);
    const chat = chatHandle(
      alpha,
      (await alpha.session(undefined, { kind: 'chat', model: 'pod-shared/two' })).id,
    );
    await chat.ask(script.on('Who is there?', 'The pod.'));
    expect((await chat.lines()).at(-1)).toBe('assistant: The pod.');
    expect((await refusal(call('pods.check', { id }))).code).toBe('node_offline');
  });

  test('passes to the oldest node when its own is removed', async () => {
    await call('nodes.remove', { name: 'beta' });
    expect((await call('pods.check', { id })).models).toMatchObject([{ name: 'two', status: 'running' }]);
    await call('pods.delete', { id });
    await expect.poll(() => tunnelsOf(alpha)).toEqual([]);
  });
});
