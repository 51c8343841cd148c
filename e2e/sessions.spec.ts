import { readFileSync } from 'node:fs';
import { expect, test } from './pages/fixtures';
import { button, chooseFromMenu, dialog, region, shortcut, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';

test('a session is renamed, tagged, killed, restarted, and its log downloaded', async ({ page, start }) => {
  const terminal = await TerminalPane.open(page, await start('echo "pid $$"; cat'));
  await terminal.shows(/pid \d+/);
  const firstRun = (await terminal.read()).view;

  await button(page, 'Session actions').click();
  await expect(page.getByRole('menuitem').last()).toHaveText('More');
  await expect(page.getByRole('menuitem', { name: 'Edit tags' })).toBeHidden();
  await page.getByRole('menuitem', { name: 'Rename' }).click();
  await dialog(page).getByLabel('Name').fill('<b>api</b>');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('tab')).toHaveText('<b>api</b>');
  await expect(page).toHaveTitle('<b>api</b> · Drover');
  await chooseFromMenu(page, 'Session actions', 'Edit tags');
  await dialog(page).getByLabel('Tags').fill('urgent, , backend');
  await page.keyboard.press('Enter');
  await expect(region(page, 'Session <b>api</b>')).toContainText('urgentbackend');
  await expect(page.getByTitle('Memory')).toHaveText(/\d [KM]B/);

  const download = page.waitForEvent('download');
  await chooseFromMenu(page, 'Session actions', 'Download log');
  expect(readFileSync(await (await download).path(), 'utf8')).toContain(firstRun);

  await chooseFromMenu(page, 'Session actions', 'End');
  await button(dialog(page), 'End session').click();
  await expect(page.getByText(/Killed, with exit code \d+/)).toBeVisible();
  await terminal.reload();
  await terminal.shows(firstRun);

  await button(page, 'Restart').click();
  await expect(page.getByText('This is its last screen.')).toBeHidden();
  await terminal.run('typed after the restart');
  await terminal.shows(/typed after the restart\n[^]*typed after the restart/);
});

test('archiving can be undone, and an archived session restored or deleted for good @extra', async ({
  page,
  project,
  start,
}) => {
  await start({ name: 'old', command: ['true'], tags: ['keep'] });
  await start({ name: 'other', command: ['cat'] });
  await page.goto(`/projects/${project.id}`);
  const rows = region(page, 'Sessions').getByRole('link');
  await expect(page.getByText('Exit code 0')).toBeVisible();
  await page.getByLabel('Tag', { exact: true }).selectOption('keep');
  await expect(rows).toHaveText(['old']);

  await chooseFromMenu(page, 'Actions for old', 'Archive');
  await expect(rows).toHaveCount(0);
  await button(page, 'Undo').click();
  await chooseFromMenu(page, 'Actions for old', 'Archive');
  await expect(rows).toHaveCount(0);
  await page.getByLabel('Archived').click();
  await button(page, 'Restore').click();
  await expect(rows).toHaveCount(0);
  await page.goto(`/projects/${project.id}`);
  // What loads above the list moves it, and a click whose button moves between press and release is lost.
  await expect(button(page, 'Base: main')).toBeVisible();
  await expect(region(page, 'Workspaces').getByRole('link', { name: 'main' })).toBeVisible();
  await chooseFromMenu(page, 'Actions for old', 'Archive');
  await page.getByLabel('Archived').click();
  await expect(rows).toHaveText(['old']);
  const address = await rows.getAttribute('href');
  await chooseFromMenu(page, 'Actions for old', 'Delete for good');
  await button(dialog(page), 'Delete for good').click();
  await expect(page.getByText('Nothing is archived')).toBeVisible();
  await page.goto(address);
  await expect(page.getByText('There is no such session')).toBeVisible();
});

test('tabs and splits are resized, and survive a reload @extra', async ({ page, start }) => {
  const left = await start({ name: 'left', command: ['cat'] });
  const right = await start({ name: 'right', command: ['cat'] });
  await TerminalPane.open(page, left);
  await sidebar(page).getByTitle('right').click();
  await expect(page.getByRole('tab')).toHaveText(['left', 'right']);
  await shortcut(page, 'Comma');
  await expect(page).toHaveURL(new RegExp(left.id));
  await page.getByRole('tab', { name: 'right' }).click();
  await expect(page).toHaveURL(new RegExp(right.id));

  await button(page, 'Split right').click();
  await expect(page.locator('[data-link=live]')).toHaveCount(2);
  for (const { id, name } of [left, right]) {
    await page.getByRole('tab', { name }).click();
    await expect(new TerminalPane(page, name).element.locator('textarea')).toBeFocused();
    await expect(page).toHaveURL(new RegExp(id));
  }
  await shortcut(page, 'D');
  await expect(page.locator('[data-link=live]')).toHaveCount(3);

  const leftPane = new TerminalPane(page, 'left');
  const width = async () => Math.round((await leftPane.element.boundingBox()).width);
  const half = await width();
  const divider = await page.locator('[role=separator][aria-orientation=vertical]').boundingBox();
  await page.mouse.move(divider.x, divider.y + 200);
  await page.mouse.down();
  await page.mouse.move(divider.x - 200, divider.y + 200, { steps: 3 });
  await page.mouse.up();
  await leftPane.expect('cols').toBeLessThan(55);
  const narrowed = await width();
  expect(narrowed).toBeLessThan(half - 150);

  await page.reload();
  await expect(page.locator('[data-link=live]')).toHaveCount(3);
  expect(await width()).toBe(narrowed);
  await leftPane.element.click();
  await expect(page).toHaveURL(new RegExp(left.id));
  await page.keyboard.type('only here');
  await leftPane.shows('only here');
  expect((await new TerminalPane(page, 'right').read()).all).toBe('');

  for (const remaining of [2, 1, 0]) {
    await shortcut(page, 'X');
    await expect(page.getByRole('tab')).toHaveCount(remaining);
  }
  await expect(region(page, 'Live').getByRole('listitem')).toHaveCount(3);
});

test("a tab dragged to a pane's edge splits it, and keeps the keyboard", async ({ page, start }) => {
  await start({ name: 'dragged', command: ['cat'] });
  await TerminalPane.open(page, await start({ name: 'stays', command: ['cat'] }));
  await sidebar(page).getByTitle('dragged').click();
  const dragged = await new TerminalPane(page, 'dragged').live();
  const pane = await dragged.element.boundingBox();
  await page.getByRole('tab', { name: 'dragged' }).hover();
  await page.mouse.down();
  await page.mouse.move(pane.x + pane.width / 2, pane.y + pane.height - 60, { steps: 4 });
  await page.mouse.up();

  await expect(page.locator('[data-link=live]')).toHaveCount(2);
  expect((await dragged.element.boundingBox()).y).toBeGreaterThan(pane.y + 300);
  await expect(dragged.element.locator('textarea')).toBeFocused();
});

test('the palette finds sessions, projects and commands', async ({ page, project, start }) => {
  await start({ name: 'fix the login', command: ['cat'], tags: ['auth'] });
  await page.goto('/');
  await expect(region(page, 'Live')).toBeVisible();
  async function run(search) {
    await shortcut(page, 'K');
    await dialog(page).getByRole('combobox').fill(search);
    await page.keyboard.press('Enter');
  }

  await run('auth fix');
  const terminal = await new TerminalPane(page, 'fix the login').live();
  await run('theme dark');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(terminal.element.locator('textarea')).toBeFocused();
  await run('session rename');
  await expect(dialog(page).getByLabel('Name')).toBeFocused();
  await page.keyboard.press('Escape');
  await shortcut(page, 'K');
  await dialog(page).getByRole('group', { name: 'Projects' }).getByRole('option').click();
  await expect(page).toHaveURL(new RegExp(project.id));
});
