import { expectAccessible } from './pages/axe';
import { expect, ownServerTest as test, signedInState } from './pages/fixtures';
import { PASSPHRASE } from './support/backups';
import { PASSWORD } from './support/drover';

test('an admin takes a snapshot, sets a schedule, exports a user and imports them under another name @extra', async ({
  page,
  startDrover,
}) => {
  const drover = await startDrover();
  const { call } = drover.api;
  const ada = await call('users.create', { username: 'ada', password: PASSWORD });
  await page.context().addCookies((await signedInState(drover)).cookies);
  await page.goto(`${drover.url}/admin/backups`);
  const [rows, dialog] = [
    page.getByRole('list', { name: 'Backups' }).getByRole('listitem'),
    page.getByRole('dialog'),
  ];
  await expect(page.getByText('No backups yet')).toBeVisible();

  await page.getByRole('button', { name: 'Back up now' }).click();
  await expect(rows).toHaveText([/By hand.*Everything, without secrets/]);
  await page.getByRole('combobox', { name: 'Schedule' }).selectOption('Every day');
  await expect(rows).toHaveText([/Scheduled/, /By hand/]);

  await page.getByRole('button', { name: 'Export', exact: true }).click();
  await dialog.getByRole('combobox').selectOption('ada');
  await dialog.getByRole('switch').click();
  await dialog.getByLabel('Passphrase').fill(PASSPHRASE);
  await dialog.getByLabel('Once more').fill(PASSPHRASE);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    dialog.getByRole('button', { name: 'Export and download' }).click(),
  ]);
  await expect(rows.first()).toContainText('The user ada, with secrets');
  await expectAccessible(page);

  await call('users.delete', { id: ada.id, confirm: 'ada' });
  await call('users.create', { username: 'ada', password: 'another password' });
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await dialog.getByLabel('Backup file').setInputFiles(await download.path());
  await dialog.getByRole('button', { name: 'Upload' }).click();
  await dialog.getByLabel('Passphrase').fill(PASSPHRASE);
  await dialog.getByRole('button', { name: 'Try a dry run' }).click();
  await expect(dialog.getByRole('list', { name: 'Conflicts' })).toContainText('same name: ada');
  await expectAccessible(page);
  await dialog.getByLabel('Import ada as').fill('ada2');
  await dialog.getByRole('button', { name: 'Try a dry run' }).click();
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toContainText('Added 1 user');
  expect(await drover.logIn(PASSWORD, 'ada2')).toBeTruthy();
});
