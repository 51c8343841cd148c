import { asker } from './pages/asking';
import { declareAgents, expect, test } from './pages/fixtures';
import { button, dialog, region, shortcut } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { weigh } from './pages/weight';

const agentSelect = (page) => page.getByLabel('Agent', { exact: true });

test('a typed command runs as its arguments, and gets a live card', async ({ page, drover, project }) => {
  project.write('README.md', 'changed\nand longer\n');
  await page.goto('/');
  await agentSelect(page).selectOption('Command');
  await page.getByLabel('Command').fill(`tail -f "README.md"`);
  await page.keyboard.press('ControlOrMeta+Enter');

  const card = region(page, 'Live').getByRole('listitem');
  await expect(card).toContainText('and longer');
  await expect(card.getByTitle('Workspace')).toHaveText('main');
  await expect(card.getByTitle('1 file changed')).toHaveText('+2 −1');
  await expect(card.getByTitle('CPU')).toHaveText(/\d+%/);
  const { items } = await drover.api.call('sessions.list', { projectId: project.id });
  expect(items.map(({ command }) => command)).toEqual([['tail', '-f', 'README.md']]);
  await expect(page.getByLabel('Command')).toHaveValue('');

  await agentSelect(page).selectOption('Shell');
  await button(page, 'Start').click();
  const terminal = await new TerminalPane(page).live();
  await terminal.run('echo $((6 * 7))');
  await terminal.shows(/^(\S+ )?42$/m);
});

test('what was typed survives a failed start and a reload', async ({ page, project: _project }) => {
  await page.goto('/');
  await page.getByLabel('Prompt').fill('A long and careful prompt');
  await agentSelect(page).selectOption('Command');
  await page.getByLabel('Command').fill('no-such-program --flag');
  await button(page, 'Start').click();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('no-such-program');
  await page.reload();
  await expect(page.getByLabel('Command')).toHaveValue('no-such-program --flag');
  await agentSelect(page).selectOption('pi');
  await expect(page.getByLabel('Prompt')).toHaveValue('A long and careful prompt');
});

test('a missing agent says how to install it, and skipping permissions asks first', async ({
  page,
  drover,
  project: _project,
}) => {
  const declare = (program) =>
    declareAgents(
      drover,
      `[agents.mine]
command = ["${program}"]
installHint = "make install-mine"
promptArgs = ["{prompt}"]
modelArgs = ["model={model}"]
skipPermissionsArgs = ["unsupervised"]`,
    );
  declare('not-installed-yet');
  await page.goto('/');
  await agentSelect(page).selectOption('mine');
  await expect(page.getByText('make install-mine')).toBeVisible();
  await expect(button(page, 'Start')).toBeDisabled();

  declareAgents(drover, '[agents.mine');
  await button(page, 'Check again').click();
  await expect(page.getByRole('status').filter({ hasText: '.toml' })).toBeVisible();
  declare('echo');
  await button(page, 'Check again').click();

  const skip = page.getByRole('switch', { name: 'Skip permissions' });
  await expect(agentSelect(page)).toHaveValue('mine');
  await expect(skip).toBeHidden();
  await button(page, 'More options').click();
  await skip.click();
  await button(dialog(page), 'Cancel').click();
  await expect(skip).not.toBeChecked();
  await skip.click();
  await button(dialog(page), 'Skip permissions').click();
  // What is remembered is never folded away.
  await page.reload();
  await expect(skip).toBeChecked();
  await page.getByLabel('Model', { exact: true }).fill('small');
  await page.getByLabel('Prompt').fill('do it');
  await page.keyboard.press('Enter');
  await new TerminalPane(page).shows('unsupervised model=small do it');
});

test('a question survives reloads, and clears everywhere once another tab answers it', async ({
  page,
  context,
  start,
}) => {
  await start(asker('Run <b>npm test</b>?'));
  await page.goto('/');
  await expect(region(page, 'Needs you')).toContainText('Run <b>npm test</b>?');
  await page.reload();
  await expect(region(page, 'Needs you')).toContainText('Run <b>npm test</b>?');

  const other = await context.newPage();
  await other.goto('/settings');
  await expect(other.getByRole('link', { name: 'Inbox 1 need you' })).toBeVisible();
  await shortcut(other, 'A');
  await (await new TerminalPane(other, 'asker').live()).run('yes');
  await expect(region(page, 'Needs you')).toBeHidden();
  await expect(region(page, 'Live')).toContainText('Idle');
});

test('an ended command needs you until it is dismissed, a failed one first', async ({ page, start }) => {
  await page.goto('/');
  await expect(page.getByText('No sessions yet')).toBeVisible();
  await start({ name: 'broken', command: ['sh', '-c', 'exit 3'] });
  await start({ name: 'fine', command: ['true'] });
  await expect(region(page, 'Needs you').getByRole('listitem')).toHaveText([
    /broken.*failed with exit code 3/,
    /fine.*It has ended/,
  ]);
  for (const name of ['broken', 'fine']) await button(page, `Dismiss ${name}`).click();
  await expect(region(page, 'Needs you')).toBeHidden();
  await expect(region(page, 'Recently ended').getByRole('link')).toHaveCount(2);
});

test('Home loads under 250 KB of compressed JavaScript, all from this server', async ({
  page,
  drover,
  start,
}) => {
  await start('cat');
  const { bytes, ...rest } = await weigh(page, '/', 'role=region[name="Live"]');
  expect(rest).toEqual({ origins: [drover.url], prefetches: [], heavyParts: [] });
  expect(bytes).toBeLessThan(250_000);
});

test('what happens between the first read and the connection is not missed @extra', async ({
  page,
  drover,
  start,
}) => {
  const { id } = await start({ name: 'before', command: ['true'] });
  await expect.poll(async () => (await drover.get(id)).status).toBe('exited');
  const [wasRead, mayConnect, mayAnswer] = [0, 1, 2].map(() => Promise.withResolvers<void>());
  await page.routeWebSocket(/socket\.io/, (line) =>
    mayConnect.promise.then(() => void line.connectToServer()),
  );
  await page.route(/api\/v1\/sessions\?/, async (route) => {
    const response = await route.fetch();
    wasRead.resolve();
    await mayAnswer.promise;
    await route.fulfill({ response });
  });
  await page.goto('/');
  await expect(page.getByLabel('Project', { exact: true })).toBeVisible();
  await wasRead.promise;
  await drover.api.call('sessions.update', { id, name: 'unheard of' });

  const caughtUp = page.waitForRequest(/api\/v1\/projects\?/);
  mayConnect.resolve();
  await caughtUp;
  mayAnswer.resolve();
  await expect(region(page, 'Recently ended')).toContainText('unheard of');
});
