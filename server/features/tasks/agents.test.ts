// Tasks with the real pi and a scripted model.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ANSWER_COST, heldAnswer, useChats } from '@/e2e/support/chats';
import { ENDLESS, toolCall } from '@/e2e/support/script';
import { refusal } from '@/e2e/support/suite';
import { taskProject } from '@/e2e/support/tasks';
import { until } from '@/e2e/support/until';

const { drover, call, script } = useChats();
const run = (command) => toolCall('bash', { command });
const auto = { skipPermissions: true, land: 'auto' };

test('an agent that asks, changes nothing, fails or stalls is never done', async () => {
  const shop = await taskProject(drover);
  const impatient = await taskProject(drover, { settings: { stallSeconds: 2 } });
  const [asks, idle, broken, stalls] = await Promise.all([
    shop.add({ prompt: script.on('Paint it', 'I looked.\n\n**Which colour?**'), ...auto, retries: 1 }),
    shop.add({ prompt: script.on('Do little', 'All done!'), ...auto }),
    shop.add({ prompt: script.on('Break down', { error: { message: 'No credit' }, status: 400 }), ...auto }),
    impatient.add({ prompt: ENDLESS, ...auto }),
  ]);
  expect(await shop.becomes(asks, 'failed')).toMatchObject({
    attempt: 1,
    problem: { kind: 'question', message: 'Its agent asks: **Which colour?**' },
  });
  await shop.told(asks, 'waiting');
  expect((await shop.becomes(idle, 'failed')).problem.kind).toBe('noChanges');
  expect((await shop.becomes(broken, 'failed')).problem).toMatchObject({
    kind: 'agent',
    message: expect.stringContaining('No credit'),
  });
  const stalled = await impatient.becomes(stalls, 'failed');
  expect([stalled.problem.kind, (await drover.get(stalled.sessionId)).status]).toEqual(['stalled', 'exited']);

  await call('tasks.followUp', {
    id: asks.id,
    text: script.on('Red, please', run('echo red > colour'), 'Done. Gloss too?'),
  });
  const painted = await shop.becomes(asks, 'review');
  expect(painted.gates.at(-1)).toMatchObject({ name: 'question', state: 'flagged' });
  expect(painted.costUsd).toBeCloseTo(3 * ANSWER_COST);
  await call('tasks.approve', { id: asks.id, commit: painted.commit });
  await shop.becomes(asks, 'done');

  // Also once it has landed, and its workspace is archived.
  await call('tasks.followUp', {
    id: asks.id,
    text: script.on('Yes, glossy', run('echo gloss >> colour'), 'Shiny.'),
  });
  await until('the second landing', () => shop.read('colour') === 'red\ngloss\n');
  expect(script.timesSeen('Yes, glossy', 'Paint it')).toBe(1);
});

test('an approval that nobody gives frees the slot, and the task goes on with the answer', async () => {
  const shop = await taskProject(drover, { settings: { concurrency: 1, stallSeconds: 600 } });
  const task = await shop.add({
    prompt: script.on('Ask first', run('touch asked'), 'Touched.'),
    land: 'auto',
  });
  const next = await shop.add('touch next');
  const { approvalId } = await until('the request', async () =>
    (await call('inbox.list', {})).items.find((item) => item.approvalId),
  );
  expect(await shop.get(task)).toMatchObject({
    status: 'running',
    waiting: expect.stringContaining('touch asked'),
  });

  await call('queue.updateSettings', { id: shop.id, stallSeconds: 1 });
  expect((await shop.becomes(task, 'review')).problem.kind).toBe('question');
  await call('queue.updateSettings', { id: shop.id, stallSeconds: 600 });
  await shop.becomes(next, 'done');
  await call('approvals.decide', { id: approvalId, decision: 'allow' });
  await shop.becomes(task, 'done');
  expect(shop.read('asked')).toBe('');
});

test('repairs are bounded, and a follow-up during a turn comes before the check', async () => {
  const shop = await taskProject(drover, { check: 'cat notes; false', settings: { repairs: 1 } });
  const first = heldAnswer(run('echo one > notes'));
  script.on("The project's check does not pass", run('echo three >> notes'), 'Tried.');
  const task = await shop.add({ prompt: script.on('Take notes', first, 'Noted one.'), ...auto });
  await first.asked;
  await call('tasks.followUp', {
    id: task.id,
    text: script.on('A second line', run('echo two >> notes'), 'Noted two.'),
  });
  first.release();
  const failed = await shop.becomes(task, 'failed');
  expect(failed).toMatchObject({
    repairs: 1,
    check: 'failed',
    gates: [{ detail: expect.stringContaining('one\ntwo\nthree') }],
  });
  expect(script.timesSeen("The project's check does not pass", 'one\\ntwo')).toBe(1);
  expect((await call('tasks.log', { id: task.id })).text).toContain('three');
});

test('conflict markers are never committed, and a cancel in the middle of the merge keeps the files', async () => {
  const shop = await taskProject(drover, { settings: { repairs: 1 } });
  script.on('has conflicts in', run('git commit -qam "As it is"'), 'Resolved.');
  const task = await shop.becomes(
    await shop.add({
      prompt: script.on('Rename the shop', run('echo Theirs > README.md'), 'Renamed.'),
      skipPermissions: true,
    }),
    'review',
  );
  shop.commit('README.md', 'Mine\n');
  await call('tasks.approve', { id: task.id, commit: task.commit });
  expect((await shop.becomes(task, 'failed')).problem.message).toBe('Conflicts are left in README.md.');

  const folder = await shop.folderOf(task);
  drover.git(folder, 'reset', '--hard', task.commit);
  expect(() => drover.git(folder, 'merge', 'main')).toThrow();
  await call('tasks.cancel', { id: task.id });
  await until('the archive', async () => (await call('workspaces.get', { id: task.workspaceId })).archivedAt);
  expect(shop.git('show', `refs/drover/${task.workspaceId}/archive:README.md`)).toContain('<<<<<<<');
  expect(shop.read('README.md')).toBe('Mine\n');
});

test('the gates: an approved plan, a required file, and a reviewer whose concerns go back', async () => {
  const reviewer = { agent: 'pi', model: null, instructions: 'Mind the till.' };
  const shop = await taskProject(drover, {
    settings: { planFirst: true, requiredFiles: ['reviews/{branch}.md'], reviewer },
  });
  const verdicts = ['The till is open.\n\nVERDICT: CONCERNS', 'Fine.\n\n**Verdict:** approve'];
  script.on('Mind the till', () => verdicts.shift());
  script.on('This plan is approved', run('echo open > till'), 'Built.');
  script.on('It must write', run('mkdir reviews; echo none > reviews/$DROVER_BRANCH.md'), 'Written.');
  script.on('The till is open', run('echo shut > till'), 'Shut.');
  const task = await shop.add({ prompt: script.on('Add a till', 'Plan: a drawer.'), ...auto });

  const first = await shop.becomes(task, 'review');
  expect(first).toMatchObject({ stage: 'planning', reply: 'Plan: a drawer.', commit: null });
  await call('tasks.followUp', { id: task.id, text: script.on('With a lock', 'Plan: a locked drawer.') });
  const second = await shop.becomes(task, 'review');
  expect((await refusal(call('tasks.approvePlan', { id: task.id, turn: first.turn }))).message).toContain(
    'has changed',
  );
  await call('tasks.approvePlan', { id: task.id, turn: second.turn });

  const done = await shop.becomes(task, 'done');
  expect(done.gates.map(({ name, state }) => `${name} ${state}`)).toEqual([
    'check none',
    'requiredFiles passed',
    'reviewer passed',
  ]);
  expect([done.repairs, shop.read('till')]).toEqual([2, 'shut\n']);
  // It sees the task and the diff, and nothing of the builder's conversation.
  expect(['Add a till', '+shut', 'Built.'].map((text) => script.timesSeen('Mind the till', text))).toEqual([
    1, 1, 0,
  ]);
});

test('a race is ranked by the check, takes a follow-up for all, and lands only the pick', async () => {
  const shop = await taskProject(drover, { check: '! grep -q bad entry', settings: { repairs: 0 } });
  const entries = ['bad', 'good\\nbut\\nlong', 'good'];
  const prompt = script.on('Enter the race', () => run(`printf '${entries.shift()}\\n' > entry`), 'Entered.');
  const race = await call('races.create', {
    projectId: shop.id,
    prompt,
    agents: 'pi:2, PI=scripted/plain',
    skipPermissions: true,
  });
  const settled = () =>
    until('the race to end', async () => {
      const { attempts } = await call('races.get', { id: race.id });
      return attempts.every(({ rank }) => rank) && attempts;
    });
  const attempts = await settled();
  expect(attempts.map(({ rank, check, diff }) => [rank, check, diff.additions])).toEqual([
    [1, 'passed', 1],
    [2, 'passed', 3],
    [3, 'failed', 1],
  ]);
  expect(attempts.filter(({ costUsd }) => costUsd === null).map(({ model }) => model)).toEqual([
    'scripted/plain',
  ]);

  await call('races.followUp', { id: race.id, text: script.on('Sign it', run('touch signed'), 'Signed.') });
  const [best, pick, worst] = await settled();
  expect([best, pick, worst].map(({ diff }) => diff.files)).toEqual([2, 2, 2]);
  await call('tasks.approve', { id: pick.id, commit: pick.commit });
  await shop.becomes(pick, 'done');
  expect(shop.read('entry')).toBe('good\nbut\nlong\n');
  expect([(await shop.get(best)).status, (await shop.get(worst)).status]).toEqual(['cancelled', 'cancelled']);
  await until(
    'the archives',
    async () => (await call('workspaces.list', { projectId: shop.id })).items.length === 1,
  );
});

test('a planner drafts a plan, and mends one that cannot be read', async () => {
  const shop = await taskProject(drover);
  const plan = (needs) =>
    `Here it is:\n\n\`\`\`markdown\n# Cart\n\n## Feature 1: Basket\n\n## Feature 2: Pay\n\nDependencies: ${needs}\n\`\`\`\nGood luck.`;
  script.on('Its draft cannot be read', plan('Feature 1'));
  const task = await call('plans.draft', { id: shop.id, goal: script.on('Sell things', plan('Feature 7')) });
  const { reply } = await shop.becomes(task, 'review');
  expect(reply).toBe('# Cart\n\n## Feature 1: Basket\n\n## Feature 2: Pay\n\nDependencies: Feature 1\n');
  expect(script.timesSeen('Its draft cannot be read', 'line 7: there is no task')).toBe(1);
  const imported = await call('plans.import', { id: shop.id, text: reply, draftId: task.id });
  expect(imported).toMatchObject({ name: 'Cart', tasks: [{ title: 'Basket' }, { dependsOn: ['Basket'] }] });
  expect((await shop.get(task)).status).toBe('done');
});

test('an agent with no chat runs in a terminal, and gets its repairs there', async () => {
  const report = (state) => `printf '\\033]7501;state=${state}\\007'`;
  const stays = drover.write(
    'stays.sh',
    `${report('working')}; echo bad > x; ${report('idle')}
     while read -r line; do case $line in *weaken*) ${report('working')}; echo good > x; ${report('idle')};; esac; done`,
  );
  const once = drover.write('once.sh', 'echo "$1" >> ~/prompts; [ -e y ] && echo good > y || echo bad > y');
  drover.write(
    '../data/agents.toml',
    `[agents.stays]\ncommand = ["bash", "${stays}"]\npromptArgs = ["{prompt}"]\nreportsActivity = true
     [agents.once]\ncommand = ["bash", "${once}"]\npromptArgs = ["{prompt}"]
     [agents.dialog]\ncommand = ["bash", "-c", "read -p 'Trust this folder? (y/n)'"]\n`,
  );
  const shop = await taskProject(drover, { check: '! grep -s bad x y | grep .' });
  const impatient = await taskProject(drover, { settings: { stallSeconds: 3 } });
  const [a, b, c] = [
    await shop.add({ prompt: 'Write x', agent: 'stays', land: 'auto' }),
    await shop.add({ prompt: 'Write y', agent: 'once', land: 'auto' }),
    await impatient.add({ prompt: 'Write z', agent: 'dialog', land: 'auto' }),
  ];
  expect((await impatient.becomes(c, 'review')).problem.message).toContain('Trust this folder?');
  for (const task of [a, b]) expect((await shop.becomes(task, 'done')).repairs).toBe(1);
  expect(readFileSync(join(drover.home, 'prompts'), 'utf8').match(/Write y|y:bad/g)).toEqual([
    'Write y',
    'Write y',
    'y:bad',
  ]);
});
