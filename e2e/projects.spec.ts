import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { expect, test } from './pages/fixtures';
import { button, chooseFromMenu, dialog, sidebar } from './pages/steps';

async function openAddProject(page, source) {
  await page.goto('/projects');
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
  await button(page.getByRole('main'), 'Add a project').click();
  await dialog(page).getByRole('radio', { name: source }).click();
}

test('a folder is picked by browsing or typing, within the roots only', async ({ page, drover }) => {
  const path = drover.repository('elsewhere/picked');
  await openAddProject(page, 'Folder');
  await expect(button(page, 'Up one folder')).toBeDisabled();
  await page.getByLabel('Folder path').fill(dirname(drover.home));
  await button(page, 'Add this folder').click();
  await expect(dialog(page).getByRole('alert').last()).toContainText(/root/);

  await page.getByLabel('Folder path').fill(dirname(path).slice(0, -1));
  await button(dialog(page), basename(dirname(path))).click();
  await button(dialog(page), 'picked git').click();
  await expect(page.getByLabel('Folder path')).toHaveValue(path);
  await button(page, 'Add this folder').click();
  await expect(sidebar(page).getByRole('link', { name: 'picked' })).toBeVisible();
});

test('an empty project is made, and a repository cloned', async ({ page, drover }) => {
  await openAddProject(page, 'Empty');
  await dialog(page).getByLabel('Name').fill('fresh');
  await button(page, 'Create project').click();
  await expect(sidebar(page).getByRole('link', { name: 'fresh' })).toBeVisible();
  expect(existsSync(join(drover.home, 'fresh', '.git'))).toBe(true);

  await openAddProject(page, 'Clone');
  await page.getByLabel('Git URL').fill(`file://${drover.repository('elsewhere/upstream')}`);
  await button(page, 'Clone repository').click();
  await expect(sidebar(page).getByRole('link', { name: 'upstream' })).toBeVisible();
  expect(existsSync(join(drover.home, 'upstream', 'README.md'))).toBe(true);
});

test('a clone shows its progress, and cancelling it leaves no folder', async ({ page, drover }) => {
  const silentRemote = createServer((connection) => connection.resume()).unref();
  await new Promise((listening) => silentRemote.listen(0, '127.0.0.1', listening));
  const folderExists = () => existsSync(join(drover.home, 'slow'));

  await openAddProject(page, 'Clone');
  await page.getByLabel('Git URL').fill(`git://127.0.0.1:${silentRemote.address().port}/slow.git`);
  await button(page, 'Clone repository').click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await expect.poll(folderExists).toBe(true);
  await button(page, 'Cancel clone').click();
  await expect.poll(folderExists).toBe(false);
  await expect(page.getByLabel('Git URL')).toHaveValue(/slow\.git/);
  silentRemote.close();
});

test('a project is renamed, and removing it says what ends and what stays', async ({
  page,
  project,
  start,
}) => {
  await start('cat');
  await page.goto(`/projects/${project.id}`);
  await chooseFromMenu(page, 'Project actions', 'Rename');
  await dialog(page).getByLabel('Name').fill(' ');
  await page.keyboard.press('Enter');
  await expect(dialog(page).getByRole('alert')).toContainText('must not be empty');
  await dialog(page).getByLabel('Name').fill('Storefront');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Storefront' })).toBeVisible();

  await chooseFromMenu(page, 'Project actions', 'Remove');
  await expect(dialog(page)).toContainText(
    `1 running session will end. Any services will stop. The folder ${project.path} stays`,
  );
  await button(page, 'Remove project').click();
  await expect(page.getByText('No projects yet')).toBeVisible();
  expect(existsSync(join(project.path, 'README.md'))).toBe(true);
});
