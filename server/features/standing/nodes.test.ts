// A standing agent among several servers: its folder is on its project's, whoever is asked and wherever it runs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Nodes, spread } from '@/e2e/support/nodes';
import { Script } from '@/e2e/support/script';
import { remembers, standingHandle } from '@/e2e/support/standing';
import { until } from '@/e2e/support/until';

const nodes = new Nodes();
const script = new Script();
let alpha, beta, project, agent;
const call = (name, input) => alpha.api.call(name, input);

beforeAll(async () => {
  await script.start();
  alpha = await nodes.add('alpha');
  beta = await nodes.add('beta');
  const provider = { api: 'openai-completions', baseUrl: `${script.mock.url}/v1`, apiKey: 'dummy' };
  await call('providers.save', { name: 'scripted', ...provider, models: [{ id: 'plain' }] });
  project = await beta.project('shop');
});
afterAll(() => Promise.all([nodes.dispose(), script.mock.stop()]));

test('set up and talked to through one node, it lives on the other', async () => {
  const { id: here } = await alpha.project('elsewhere');
  const { id } = await call('standing.create', { name: 'Ada', projectId: here, draft: true });
  await call('standing.update', { id, model: 'scripted/plain' });
  await call('standing.update', { id, projectId: project.id });
  agent = await standingHandle(alpha, await call('standing.finish', { id }));
  expect(agent.folder.startsWith(beta.dataDir)).toBe(true);

  await (
    await agent.talk(script.on('Note the day', remembers({ note: 'It is Friday.' }), 'Noted.'))
  ).settled();
  expect(agent.bytes('MEMORY.md').toString()).toContain('- It is Friday.');
});

test('a scheduled run on another node has its memory, and adds to it', async () => {
  await spread(beta, project, [alpha]);
  await call('nodes.update', { name: 'beta', slots: 0 });
  const prompt = script.on('Do the round', remembers({ note: 'Seen from afar.' }), 'Done.');
  const fields = { projectId: project.id, standingId: agent.id, title: 'Round', prompt, cron: '0 0 1 1 *' };
  const { id } = await call('schedules.run', { id: (await call('schedules.create', fields)).id });
  const task = await until('its end', () =>
    call('tasks.get', { id }).then((now) => ['done', 'failed'].includes(now.status) && now),
  );
  expect([task.problem, (await alpha.get(task.sessionId)).nodeId]).toEqual([null, alpha.id]);
  expect(script.timesSeen(prompt, 'It is Friday.')).toBe(1);
  expect(agent.bytes('MEMORY.md').toString()).toContain('- Seen from afar.');
  expect(existsSync(join(alpha.dataDir, 'standing-agents'))).toBe(false);
});
