import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { button, chooseFromMenu, dialog } from './pages/steps';
import { extensionsOf } from './support/extensions';

const MARKUP = '<img src=/x onerror=alert(1)>';

test('an extension is installed, run, seen to fail, switched off and removed @extra', async ({
  page,
  drover,
}) => {
  const path = extensionsOf(drover).write(
    'counter',
    `act('add', async ({ word, times }) => {
      if (times < 0) throw new Error('Cannot count back.');
      await drover.emit('added', { text: word });
      return { sum: times + 1 };
    }, { input: z.object({ word: z.string(), times: z.number() }) });`,
  );
  const card = page.getByRole('listitem', { name: 'counter' });
  await page.goto('/settings/extensions');
  await expect(page.getByText('No extensions yet')).toBeVisible();

  await button(page, 'Install').click();
  await expect(dialog(page)).toContainText('runs with the server’s rights');
  await page.getByRole('radio', { name: 'Folder' }).click();
  await page.getByLabel('Path').fill(drover.home);
  await button(dialog(page), 'Install').click();
  await expect(dialog(page)).toContainText('There is no package.json');
  await page.getByLabel('Path').fill(path);
  await button(dialog(page), 'Install').click();
  await expect(card).toContainText('Running');

  await button(card, 'Run add').click();
  await page.getByLabel('word').fill(MARKUP);
  await page.getByLabel('times').fill('2');
  await button(dialog(page), 'Run').click();
  await expect(dialog(page)).toContainText('"sum": 3');
  await page.getByLabel('times').fill('-1');
  await button(dialog(page), 'Run again').click();
  await expect(dialog(page)).toContainText('The extension counter failed. Cannot count back.');
  await button(dialog(page), 'Cancel').click();
  await expect(card.getByRole('alert')).toContainText('Its action add failed');
  await button(card, 'Log').click();
  await expect(card.getByRole('log')).toContainText('Error: Cannot count back.');
  await expectAccessible(page);

  await card.getByRole('switch').click();
  await expect(button(card, 'Run add')).toBeHidden();
  await chooseFromMenu(page, 'Actions for counter', 'Remove');
  await button(dialog(page), 'Remove').click();
  await expect(page.getByText('No extensions yet')).toBeVisible();
  await page.goto('/activity?kind=extensions');
  await expect(page.getByText(`admin via counter reported: ${MARKUP}`)).toBeVisible();
});
