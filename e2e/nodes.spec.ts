import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible } from './pages/axe';
import { conversation, say } from './pages/chat';
import { expect, ownServerTest, signedInState, withoutWebgl } from './pages/fixtures';
import { addPerson, refusalsOf } from './pages/people';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, DESKTOP, dialog, goToMore, region, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { MODEL, startModel } from './support/model';
import { Nodes, spread } from './support/nodes';
import { latch, taskProject } from './support/tasks';

const SITE = {
  'drover.toml': '[services.web]\ncommand = "node app.js"\n',
  'app.js': `require('node:http').createServer((_, out) => out.end('Served from ' + process.env.HOME)).listen(process.env.PORT, '127.0.0.1');`,
};

const test = ownServerTest.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find dependencies
  nodes: async ({}, use) => {
    const nodes = new Nodes();
    await use(nodes);
    await nodes.dispose();
  },
  /** The first node, which the page is signed in to. */
  alpha: async ({ nodes, context }, use) => {
    const alpha = await nodes.add('alpha');
    await (await withoutWebgl(context)).addCookies((await signedInState(alpha)).cookies);
    await use(alpha);
  },
});

const machine = (page, name) => page.getByRole('listitem', { name, exact: true });
const go = (page, name) => sidebar(page).getByRole('link', { name }).first().click();
const tab = (page, name) =>
  page.getByRole('navigation', { name: 'Workspace' }).getByRole('link', { name }).click();

async function checkView(page) {
  await expectAccessible(page);
  await page.setViewportSize({ width: 320, height: 568 });
  await expectFitsPhone(page);
  await page.setViewportSize(DESKTOP.viewport);
}

test('a browser on the first of three nodes works on the third, and through its absence @extra', async ({
  page,
  newPage,
  nodes,
  alpha,
}) => {
  const { call } = alpha.api;
  await test.step('alone, only the Machines page speaks of machines', async () => {
    await alpha.project('shop');
    await page.goto(`${alpha.url}/admin/machines`);
    await expect(region(page, 'Add another machine')).toContainText('drover node join');
    await expect(sidebar(page)).toContainText('shop');
    await expect(sidebar(page)).not.toContainText('alpha');
    await checkView(page);
  });

  await nodes.add('beta', { withKey: false });
  const gamma = await nodes.add('gamma');
  const path = gamma.repository('shop', SITE);
  await expect(machine(page, 'alpha')).toContainText('Leads');
  await expect(machine(page, 'beta')).toContainText('lacks the shared key');
  await expect(machine(page, 'gamma')).toContainText('Online');
  await checkView(page);

  await test.step('add a project from the folders of the third', async () => {
    await go(page, 'Projects');
    await button(page.getByRole('main'), 'Add a project').click();
    await dialog(page).getByLabel('Machine').selectOption('gamma');
    await expect(dialog(page).getByLabel('Folder path')).toHaveValue(gamma.home);
    await dialog(page).getByRole('button', { name: 'shop' }).click();
    await checkView(page);
    await button(dialog(page), 'Add this folder').click();
    await expect(sidebar(page).getByRole('link', { name: 'shop gamma' })).toBeVisible();
  });
  const project = (await call('projects.list', {})).items.find(({ nodeId }) => nodeId === gamma.id);
  const workspace = `${alpha.url}/workspaces/${project.mainWorkspaceId}`;

  const terminal = new TerminalPane(page);
  await test.step('type into a terminal there', async () => {
    await go(page, 'Home');
    await expect(page.getByLabel('Project', { exact: true }).locator('option')).toContainText([
      'shop on',
      'shop on',
    ]);
    await page.getByLabel('Project', { exact: true }).selectOption('shop on gamma');
    await page.getByLabel('Agent', { exact: true }).selectOption('Shell');
    await button(page, 'Start').click();
    await terminal.live();
    await terminal.run('echo "at $PWD"');
    await terminal.shows(`at ${path}`);
  });
  const terminalUrl = page.url();

  await test.step('upload a file, and open a preview', async () => {
    await page.goto(`${workspace}/files`);
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      button(page, 'Upload files').click(),
    ]);
    await chooser.setFiles({ name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('from afar') });
    await expect(page.getByRole('treeitem', { name: 'notes.txt' })).toBeVisible();
    expect(readFileSync(join(path, 'notes.txt'), 'utf8')).toBe('from afar');

    await tab(page, 'Preview');
    await button(region(page, 'Preview'), 'Run').click();
    await expect(page.frameLocator('iframe').locator('body')).toHaveText(`Served from ${gamma.home}`);
    expect(new URL(await page.locator('iframe').getAttribute('src')).hostname).toBe('127.0.0.1');
    await goToMore(page, 'Ports');
    await expect(region(page, 'Ports of main')).toContainText('gamma');
    await checkView(page);
  });

  await test.step('the server’s pages switch between machines', async () => {
    await go(page, 'Settings');
    await page.getByRole('link', { name: 'Server', exact: true }).click();
    await page.getByLabel('Server of').selectOption('gamma');
    await expect(region(page, 'Server')).toContainText(gamma.dataDir);
    await go(page, 'Admin');
    await page.getByLabel('Machine', { exact: true }).selectOption('gamma');
    await expect(region(page, 'Machine gamma')).toContainText('1 service');
    await expect(region(page, 'Everyone’s sessions')).toContainText('gamma · shop');
    await checkView(page);
  });

  const model = await startModel(gamma);
  model.on({ userMessage: 'Are you back?' }, { content: 'Back again.' });
  model.on({ userMessage: 'Hello' }, { content: 'Hello from the third.' });
  const fields = { workspaceId: project.mainWorkspaceId, kind: 'chat', agent: 'pi', model: MODEL };
  const chat = await alpha.session(undefined, { ...fields, prompt: 'Hello' });
  // A member hears no event about nodes.
  const member = await addPerson({ drover: alpha, newPage }, 'mia');
  await call('shares.set', { projectId: project.id, user: member.id, access: 'write' });
  await member.page.goto(`${alpha.url}/sessions/${chat.id}`);
  await expect(conversation(member.page)).toContainText('Hello from the third.');
  const files = await page.context().newPage();
  await files.goto(`${workspace}/files?path=notes.txt`);
  await files.locator('.cm-content').click();
  await files.keyboard.type(', unsaved');
  await page.bringToFront();
  await page.goto(terminalUrl);
  await terminal.live();

  await test.step('offline, its sessions are unreachable and its chats can be read', async () => {
    await gamma.killServer('SIGTERM');
    for (const one of [page, member.page]) {
      await expect(one.getByRole('main')).toContainText('The machine gamma is offline.');
      await expect(sidebar(one).getByRole('img', { name: 'Unreachable' })).toHaveCount(2);
    }
    await checkView(page);
    await expect(files.getByRole('heading', { name: 'The machine gamma is offline' })).toBeVisible();
    await checkView(files);

    await member.page.reload();
    await expect(conversation(member.page)).toContainText('Hello from the third.');
    await say(member.page, 'Are you back?');
    await expect(member.page.getByText('Waiting to be sent')).toBeVisible();
    await checkView(member.page);

    const home = await page.context().newPage();
    await home.goto(alpha.url);
    await expect(region(home, 'Live').getByText('Unreachable')).toHaveCount(2);
    await expect(button(home, 'Start')).toBeDisabled();
    await checkView(home);
    // The polls of a session that can be reached measure out time in which the others would have asked.
    const refused = [home, files].map(refusalsOf);
    await alpha.session('cat');
    for (let polls = 0; polls < 3; polls++) await home.waitForResponse(/vitals/);
    expect(refused.flat().filter((call) => /\/(files?|summary)\b/.test(call))).toEqual([]);
    for (const one of [home, files, page, member.page])
      await expect(one.getByRole('main').getByRole('alert')).toHaveCount(0);
    await home.close();
  });

  await test.step('back, every page goes on by itself', async () => {
    await gamma.serve();
    await terminal.live();
    await terminal.shows(`at ${path}`);
    await terminal.run('echo $((6 * 7)) again');
    await terminal.shows('42 again');
    await expect(sidebar(page).getByRole('img', { name: 'Unreachable' })).toHaveCount(0);
    await expect(conversation(member.page)).toContainText('Back again.');
    await expect(files.locator('.cm-content')).toHaveText('from afar, unsaved');
  });
  await model.stop();
});

test('tasks follow labels to a copy; its machine is drained, lost and removed @extra', async ({
  page,
  nodes,
  alpha,
}) => {
  const { call } = alpha.api;
  const beta = await nodes.add('beta');
  const project = await taskProject(alpha);
  await spread(alpha, project, []);
  const openMachines = () => page.goto(`${alpha.url}/admin/machines`);

  await test.step('label a machine, and give it a copy', async () => {
    await openMachines();
    await chooseFromMenu(page, 'Actions for beta', 'Labels and slots');
    await dialog(page).getByLabel('Labels').fill('GPU, big');
    await dialog(page).getByLabel('Slots').fill('3');
    await button(dialog(page), 'Save').click();
    await expect(machine(page, 'beta')).toContainText('0 of 3 slots');

    await go(page, project.name);
    await button(region(page, 'Machines'), 'Add a machine').click();
    await expect(dialog(page)).toContainText('commits which you have not pushed yet');
    await checkView(page);
    await button(dialog(page), 'Make a copy').click();
    await expect(region(page, 'Machines')).toContainText(beta.dataDir);
    await region(page, 'Machines').scrollIntoViewIfNeeded();
    await checkView(page);
  });

  await test.step('edits keep labels', async () => {
    const fields = { projectId: project.id, command: 'true', labels: ['rare'] };
    const schedule = await call('schedules.create', { ...fields, title: 'Nightly', cron: '0 3 1 1 *' });
    await page.goto(`${alpha.url}/schedules`);
    await chooseFromMenu(page, 'Actions for Nightly', 'Edit');
    await dialog(page).getByLabel('Title').fill('Yearly');
    await button(dialog(page), 'Save').click();
    await expect(dialog(page)).toBeHidden();
    expect((await call('schedules.list', {})).items).toMatchObject([
      { id: schedule.id, title: 'Yearly', labels: ['rare'] },
    ]);

    const task = await call('tasks.create', { ...fields, command: 'echo 1 > one.txt' });
    await page.goto(`${alpha.url}/tasks/${task.id}`);
    await chooseFromMenu(page, 'Task actions', 'Edit');
    await button(dialog(page), 'More options: labels rare').click();
    await expect(dialog(page).getByLabel('Machine labels')).toHaveValue('rare');
    await dialog(page).getByLabel('Machine labels').fill('big');
    await button(dialog(page), 'Save').click();
    const { workspaceId } = await project.becomes(task, { status: 'review', nodeId: beta.id });

    await page.goto(`${alpha.url}/workspaces/${workspaceId}/changes`);
    await expect(button(page, 'Land through its task')).toBeVisible();
    await expect(button(page, 'Merge…')).toBeHidden();
    await expectAccessible(page);
    await button(page, 'Land through its task').click();
    await button(page, 'Approve and land').click();
    await project.becomes(task, 'done');
  });

  const held = latch(beta);
  await page.goto(`${alpha.url}/tasks`);
  await button(page, 'New task').click();
  await dialog(page).getByLabel('Agent').selectOption('Command');
  await dialog(page)
    .getByRole('textbox', { name: 'Command' })
    .fill(`[ $HOME = ${alpha.home} ] || { ${held.wait}; }; echo $HOME > where.txt`);
  await dialog(page).getByLabel('Landing').selectOption('auto');
  await button(dialog(page), 'More options').click();
  await dialog(page).getByLabel('Title').fill('Train');
  await dialog(page).getByLabel('Machine labels').fill('gpu');
  await checkView(page);
  await button(dialog(page), 'Queue task').click();
  await held.reached();
  const card = page.getByRole('main').getByRole('listitem').filter({ hasText: 'Train' }).last();
  await expect(card).toContainText('beta');

  await test.step('draining waits for what runs', async () => {
    await openMachines();
    await button(machine(page, 'beta'), 'Drain').click();
    await expect(machine(page, 'beta')).toContainText('Still running: 1 task');
    await button(machine(page, 'alpha'), 'Drain').click();
    await expect(machine(page, 'alpha')).toContainText('Drained');
    await checkView(page);
    await button(machine(page, 'alpha'), 'Undrain').click();
    await expect(machine(page, 'alpha')).toContainText('Online');
  });

  await test.step('a stranded task starts elsewhere when told', async () => {
    await beta.project('lost');
    await beta.killServer('SIGTERM');
    await chooseFromMenu(page, 'Actions for alpha', 'Labels and slots');
    await dialog(page).getByLabel('Labels').fill('gpu');
    await button(dialog(page), 'Save').click();
    await expect(machine(page, 'beta')).toContainText('Offline');
    await chooseFromMenu(page, 'Actions for beta', 'Remove');
    await expect(dialog(page)).toContainText(/1 project will be removed.*1 unfinished task will fail/);
    await checkView(page);
    await button(dialog(page), 'Cancel').click();

    await go(page, 'Tasks');
    await expect(card).toContainText('Unreachable');
    await checkView(page);
    await card.getByRole('link').click();
    await expect(page.getByRole('main')).toContainText('It starts elsewhere only if you say so.');
    await checkView(page);
    await button(page, 'Start it again elsewhere').click();
    await button(dialog(page), 'Start it again').click();
    await expect.poll(() => project.read('where.txt')).toBe(`${alpha.home}\n`);
  });

  await test.step('with the other removed, the page is as for one machine', async () => {
    await openMachines();
    await expect(sidebar(page)).toContainText('alpha');
    await chooseFromMenu(page, 'Actions for beta', 'Remove');
    await button(dialog(page), 'Remove machine').click();
    await expect(region(page, 'Add another machine')).toBeVisible();
    await expect(sidebar(page)).not.toContainText(/alpha|lost/);
  });
});
