import { afterAll, beforeAll, expect, test } from 'vitest';
import { nodeBecomes, Nodes, type TestNode } from '../../e2e/support/nodes';
import { watch } from '../../e2e/support/suite';

const nodes = new Nodes();
let alpha: TestNode;
let beta: TestNode;
let path: string;
const said = async (node: TestNode, args: string[], cwd = node.home) =>
  (await node.cli(args, { cwd })).stdout;

beforeAll(async () => {
  alpha = await nodes.add('alpha');
  path = (await alpha.project('shop')).path;
  await alpha.session('cat', { name: 'near' });
});
afterAll(() => nodes.dispose());

test('with one machine, no list speaks of machines', async () => {
  const { id } = alpha;
  for (const args of [['ls'], ['projects'], ['sessions', 'get', 'near'], ['doctor']])
    expect(await said(alpha, args)).not.toMatch(new RegExp(`machine|unreachable|nodeId|${id}`, 'i'));
});

test('a folder means the project of this machine, also when another has that path', async () => {
  beta = await nodes.add('beta', { withKey: false, args: ['--root', alpha.home] });
  const refused = await beta.cli(['workspaces', 'get', '.'], { cwd: path });
  expect(refused.stderr).toContain('is in no project');

  await beta.api.call('projects.create', { path });
  for (const node of [alpha, beta])
    expect(await said(node, ['workspaces', 'get', '.', '--pick', 'nodeId'], path)).toBe(`${node.id}\n`);
  expect((await alpha.cli(['projects', 'get', 'shop'])).stderr).toMatch(/beta:\/.*alpha:\//);
  expect((await alpha.cli(['projects', 'create', '--path', '.', '--node', 'beta'])).stderr).toContain(
    'not on beta',
  );
});

test('nodes is a table, and doctor names what is wrong', async () => {
  const listed = await said(alpha, ['nodes']);
  expect(listed).toMatch(/^NAME +STATE +VERSION +LOAD.*\nalpha +online, this, leads +\d.*\nbeta +online +\d/);
  expect(listed).toMatch(/^beta: It lacks the shared key/m);
  expect(await said(alpha, ['projects'])).toMatch(/MACHINE[^]*beta[^]*alpha/);
  const doctor = await alpha.cli(['doctor']);
  expect([doctor.code, doctor.stdout]).toEqual([1, expect.stringMatching(/problem +Machine beta +It lacks/)]);
});

test('ls, attach and wait hold on through an absence', async () => {
  const { mainWorkspaceId: workspaceId } = (await beta.api.call('projects.list', {})).items.find(
    ({ nodeId }) => nodeId === beta.id,
  );
  const far = await beta.session('echo ready; read line; echo "got $line"; exit 3', {
    workspaceId,
    name: 'far',
  });
  const ended = await beta.session('exit 4', { workspaceId });
  await beta.becomes(ended.id, { status: 'exited' });
  const inTerminal = async (...args) =>
    watch(
      alpha,
      (await alpha.session(undefined, { command: [...alpha.command, ...args, '--data-dir', alpha.dataDir] }))
        .id,
      120,
      30,
    );
  const attached = await inTerminal('attach', far.id);
  await attached.sees('ready');

  await beta.killServer('SIGTERM');
  await nodeBecomes(alpha, beta, false);
  await attached.sees('Keys are dropped until it is back');
  await alpha.becomes(far.id, { unreachable: true });
  expect(await said(alpha, ['ls'])).toMatch(/far +unreachable +shop +beta/);
  expect((await alpha.cli(['logs', 'far'])).code).toBe(6);
  expect((await alpha.cli(['wait', ended.id])).code).toBe(4);
  expect(await alpha.cli(['wait', 'far', '--timeout', '0'])).toMatchObject({
    code: 124,
    stderr: expect.stringContaining('The machine of far is offline.'),
  });
  const waiting = await inTerminal('wait', far.id);
  await waiting.sees('This goes on once it is back.');

  await beta.serve();
  await expect.poll(() => attached.screen()).not.toContain('Keys are dropped');
  attached.type('back\r');
  await expect.poll(() => [attached.exitCode, waiting.exitCode]).toEqual([3, 3]);
  expect(String(await alpha.log(far.id))).toContain('got back');
});
