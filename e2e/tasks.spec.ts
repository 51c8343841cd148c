import { readFileSync } from 'node:fs';
import { expectAccessible } from './pages/axe';
import { offerModels } from './pages/chat';
import { expect, test as base } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { button, chooseFromMenu, dialog, PHONE, region, sidebar } from './pages/steps';
import { cardOf, checkedProject, column, expectStatus, heading, manyTasks, tab } from './pages/tasks';
import { Script, toolCall } from './support/script';

const test = base.extend({
  script: async ({ drover }, use) => {
    const script = await new Script().start();
    offerModels(drover, script.mock);
    await use(script);
    await script.mock.stop();
  },
});

const write = (path, content) => toolCall('write', { path, content });

test('queued commands move across the board, and only what is approved or overridden lands', async ({
  page,
  drover,
}) => {
  const shop = await checkedProject(drover);
  await page.goto('/tasks');
  await expect(page.getByText('No tasks yet')).toBeVisible();
  await expect(button(page, 'Pause all').or(page.getByLabel('Search tasks'))).toHaveCount(0);
  await page.goto(`/tasks?project=${shop.id}`);
  await button(page, 'Pause all').click();
  await expect(page.getByText('Your tasks are paused')).toBeVisible();

  await expect(button(page, 'Resume all')).toBeEnabled();
  await page.keyboard.press('n');
  const box = dialog(page).getByRole('textbox', { name: 'Command' });
  await dialog(page).getByLabel('Agent').selectOption('Command');
  await dialog(page).getByRole('switch', { name: 'Queue more' }).click();
  const [good, bad, later] = ['echo "<b>tea</b>" > menu', 'echo Off by one > bug', 'cp menu copy'];
  for (const command of [good, bad]) {
    await box.fill(command);
    await box.press('Control+Enter');
    await expect(box).toHaveValue('');
    await expect(button(page, 'Queue task')).toBeEnabled();
  }
  await box.fill(later);
  await dialog(page).getByLabel('Landing').selectOption('auto');
  await button(page, 'More options').click();
  await dialog(page).getByRole('checkbox', { name: good }).click();
  await button(page, 'Queue task').click();
  await expect(dialog(page).getByText('3 tasks queued')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(column(page, 'Queued')).toHaveCount(2);
  await expect(cardOf(page, 'Blocked', later)).toContainText(`Waits for ${good}`);

  shop.hold(true);
  await button(page, 'Resume all').click();
  await expect(cardOf(page, 'Running', bad)).toContainText('Checking');
  await cardOf(page, 'Running', bad).click();
  await expect(page.getByRole('log', { name: 'Check log' })).toContainText('Looking for bugs');
  shop.hold(false);
  await expect(page.getByRole('log', { name: 'Check output' })).toContainText('Off by one');
  await expect(button(page, 'Retry')).toBeVisible();
  await expect(button(page, 'Approve and land')).toHaveCount(0);

  await sidebar(page).getByRole('link', { name: 'Tasks' }).click();
  await expect(cardOf(page, 'Failed', bad)).toContainText('Check failed');
  await expect(cardOf(page, 'Review', good)).toContainText(/Check passed\+1 −0/);
  await expectAccessible(page);
  await tab(page, 'Graph').click();
  await expect(page.getByRole('group', { name: 'Dependency graph' }).getByRole('link')).toHaveText([
    later,
    good,
  ]);
  await sidebar(page).getByRole('link', { name: 'Inbox' }).click();
  await page.getByRole('main').getByRole('link', { name: good }).click();
  expect(shop.files()).not.toContain('menu');
  await button(page, 'Approve and land').click();
  await expectStatus(page, 'Done');
  await expect(page.getByText(/^In main, as \w{7}$/)).toBeVisible();
  await tab(page, 'Changes').click();
  await expect(page.getByRole('group', { name: 'Diffs' })).toContainText('<b>tea</b>');
  await expect.poll(shop.files).toContain('copy');

  await sidebar(page).getByRole('link', { name: 'Tasks' }).click();
  await cardOf(page, 'Failed', bad).click();
  await chooseFromMenu(page, 'Task actions', 'Edit');
  await dialog(page).getByLabel('Title').fill('A known bug');
  await button(page, 'Save').click();
  await expect(heading(page)).toContainText('A known bug');
  await chooseFromMenu(page, 'Task actions', 'Override');
  await dialog(page).getByLabel('Reason').fill('It is wanted');
  await button(page, 'Override and land').click();
  await expectStatus(page, 'Done');
  await expect(heading(page)).toContainText('Check overridden');
  expect(shop.files()).toContain('bug');
  await tab(page, 'History').click();
  await expect(page.getByRole('list', { name: 'History' })).toContainText(
    /overrode the gates of it at \w{7}It is wanted/,
  );
  await chooseFromMenu(page, 'Task actions', 'Delete');
  await button(dialog(page), 'Delete').click();
  await expect(page.getByRole('progressbar')).toHaveAttribute('aria-valuetext', '2 of 2 done');
});

test('a race is judged side by side, and a goal becomes a plan that is accepted in part @extra', async ({
  page,
  drover,
  script,
}) => {
  const shop = await checkedProject(drover);
  const greet = script.on('Write a greeting', write('hello', 'Hello\n'), 'It is **warm** <img src=x>.');
  const signOff = script.on('Sign off too', write('bye', 'Goodbye\n'), 'Signed.');
  const goal = script.on(
    'Sell drinks',
    '# Drinks\n\n## Feature 1: Brew tea\n\n## Feature 2: Pour it\n\n- Dependencies: Feature 1\n',
  );
  script.on('Steep leaves', write('tea', 'Sencha\n'), 'Steeped.');

  await page.goto('/tasks');
  await button(page, 'New task').click();
  await dialog(page).getByLabel('Race').click();
  await dialog(page).getByLabel('Prompt').fill(greet);
  await button(page, 'More options').click();
  await dialog(page).getByLabel('Agents').fill('pi');
  await button(page, 'Start the race').click();
  await expect(dialog(page).getByRole('alert')).toContainText('A race has from 2 to 8 attempts');
  await button(page, 'More attempts').click();
  await expect(dialog(page).getByLabel('Agents')).toHaveValue('pi:2');
  await dialog(page).getByRole('switch', { name: 'Skip permissions' }).click();
  await button(page, 'Start the race').click();

  const attempts = page.getByRole('list', { name: 'Attempts' }).locator('> li');
  await expect(button(page, 'Pick')).toHaveCount(2);
  await expect(attempts.first()).toContainText(/Check passed.*\+1 −0.*\$0\.0\d+.*It is warm <img src=x>\./);
  await button(page, 'Follow up with all').click();
  await dialog(page).getByLabel('Message').fill(signOff);
  await button(page, 'Send').click();
  await expect(page.getByRole('group', { name: 'Diffs' })).toContainText(['Goodbye', 'Goodbye']);
  await button(attempts.last(), 'Pick').click();
  await button(page, 'Pick and land').click();
  await expect(attempts).toContainText(['Done', 'Cancelled']);
  expect(shop.files()).toEqual(expect.arrayContaining(['hello', 'bye']));

  await heading(page).getByRole('link', { name: 'Tasks' }).click();
  await button(page, 'New task').click();
  await dialog(page).getByLabel('Goal').click();
  await dialog(page).getByLabel('Your goal').fill(goal);
  await button(page, 'Draft a plan').click();
  await expectStatus(page, 'Review · Draft ready');
  await expect(button(page, 'Approve and land')).toHaveCount(0);
  await button(page, 'Edit and import').click();
  const text = dialog(page).getByLabel('The plan’s text');
  await text.fill((await text.inputValue()).replace('Brew tea', 'Steep leaves'));
  await expect(region(page, 'Preview')).toContainText('Pour it after Steep leaves');
  await button(page, 'Import and start').click();

  await expect(page.getByText('Waiting for you: Steep leaves.')).toBeVisible();
  await expect(region(page, 'Round 2')).toContainText('Pour it');
  await button(page, 'Approve tasks').click();
  await dialog(page).getByRole('switch').click();
  await button(page, 'Land 1 task, cancel the rest').click();
  await expectStatus(page, 'Done');
  expect(shop.files()).toContain('tea');

  await region(page, 'Round 1').getByRole('link').click();
  await page.getByRole('link', { name: 'Open the chat' }).click();
  await button(page, 'Open its task').click();
  await expect(region(page, 'Reply')).toContainText('Steeped.');
});

test('on a phone: a plan from a file, a schedule, the settings and one column at a time @extra', async ({
  newPage,
  drover,
  project,
}) => {
  await manyTasks(drover, project.id, 130);
  const page = await newPage({ ...PHONE, viewport: { width: 320, height: 640 }, timezoneId: 'Asia/Tokyo' });
  await page.goto('/tasks');
  await expect(column(page, 'Blocked')).toHaveCount(20);
  await expectFitsPhone(page);
  await button(page, 'Show more (110)').tap();
  await expect(column(page, 'Blocked')).toHaveCount(100);
  await page.getByLabel('Search tasks').fill('chore 13');
  await expect(column(page, 'Blocked').getByRole('link')).toHaveText(['Chore 13', 'Chore 130']);

  await tab(page, 'Plans').tap();
  await button(page, 'Import a plan').tap();
  const plan = '\ufeff# Café\r\n## 1. Grind\r\n## 2. Serve\r\nDependencies: 7\r\n';
  const file = { name: 'plan.md', mimeType: 'text/markdown', buffer: Buffer.from(plan, 'utf16le') };
  await dialog(page).locator('input[type=file]').setInputFiles(file);
  await expect(dialog(page).getByRole('alert')).toContainText('line 4: there is no task "7"');
  await expect(button(page, 'Import')).toBeDisabled();
  await button(page, 'Go to line 4').tap();
  await page.keyboard.insertText('Dependencies: 1');
  await expect(region(page, 'Preview')).toContainText('Makes the plan Café, with 2 tasks');
  await expectFitsPhone(page);
  await button(page, 'Import').tap();
  await expect(page.getByText('When you start it: Grind.')).toBeVisible();
  await expectFitsPhone(page);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    chooseFromMenu(page, 'Plan actions', 'Export'),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(/Café.*Grind.*Serve/s);

  await page.getByRole('navigation', { name: 'Tab bar' }).getByRole('link', { name: 'Tasks' }).tap();
  await tab(page, 'Settings').tap();
  await expect(region(page, 'Check')).toContainText('This project has no check');
  await page.getByLabel('Minutes for the check').fill('1.5');
  await page.getByRole('switch', { name: 'Plan first' }).tap();
  await button(page, 'Save settings').tap();
  await expect
    .poll(() => drover.api.call('queue.getSettings', { id: project.id }))
    .toMatchObject({ checkSeconds: 90, planFirst: true, stallSeconds: 1200 });
  await expectFitsPhone(page);

  await tab(page, 'Schedules').tap();
  await button(page, 'New schedule').tap();
  await dialog(page).getByLabel('Title').fill('Stamp');
  await dialog(page).getByLabel('Agent').selectOption('Command');
  await dialog(page).getByRole('textbox', { name: 'Command' }).fill('date > stamp');
  await button(page, 'More options').tap();
  await expect(page.getByLabel('Time zone')).toHaveValue('Asia/Tokyo');
  await page.getByLabel('Cron').fill('0 9');
  await expect(dialog(page).getByRole('alert')).toContainText('has 2 fields');
  await page.getByLabel('Cron').fill('30 7 29 2 *');
  await expect(page.getByRole('list', { name: 'Next runs' })).toContainText(/Feb 29.*07:30/);
  await expectFitsPhone(page);
  await button(page, 'Save').tap();
  await page.getByRole('switch', { name: 'Run Stamp on schedule' }).tap();
  await expect(page.getByRole('switch', { name: 'Run Stamp on schedule' })).not.toBeChecked();
  await button(page, 'Run now').tap();
  await page.getByRole('link', { name: /^Review/ }).tap();
  await expect(heading(page)).toContainText('No check');
  await expect(page.getByRole('main')).not.toContainText(/passed/i);
  await expectFitsPhone(page);
  await expectAccessible(page);

  await heading(page).getByRole('link', { name: 'Tasks' }).tap();
  await expect(column(page, 'Review')).toHaveCount(1);
  await expect(region(page, 'Blocked')).toHaveCount(0);
  await expect(region(page, 'Review')).toBeVisible();
  const { items } = await drover.api.call('tasks.list', { status: 'review' });
  await drover.api.call('tasks.cancel', { id: items[0].id });
  await expect(region(page, 'Blocked')).toBeVisible();
  await button(page, 'Cancelled 1').tap();
  await expect(column(page, 'Cancelled')).toHaveCount(1);
  await button(page, 'Blocked 132').tap();
  await expect(region(page, 'Blocked')).toBeVisible();
});
