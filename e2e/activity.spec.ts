import { expect, test } from './pages/fixtures';
import { button } from './pages/steps';

test('Activity tells who did what, live, with filters in its address and older pages @extra', async ({
  page,
  drover,
  project,
  start,
}) => {
  const session = await start({
    name: 'worker',
    command: ['sh', '-c', String.raw`printf '\033]7501;state=idle\007'; cat`],
  });
  const rows = page.getByRole('main').getByRole('listitem');
  await page.goto(`/activity?project=${project.id}`);
  await expect(rows).toHaveText([/admin started worker/, /admin added the project shop/]);

  await drover.api.call('projects.rename', { id: project.id, name: 'store' });
  await expect(rows.first()).toContainText('admin renamed the project shop to store');

  await page.getByLabel('Kind').selectOption('Working, waiting, idle');
  await expect(rows.first()).toContainText('worker became idle');
  await page.getByLabel('Kind').selectOption('Sessions');
  await page.getByLabel('Session', { exact: true }).selectOption('worker');
  await page.getByLabel('Time').selectOption('Last hour');
  await page.getByLabel('Actor').selectOption('Drover itself');
  await expect(page.getByText('No events match')).toBeVisible();
  await page.getByLabel('Actor').selectOption('You');
  await page.reload();
  await expect(rows).toHaveText([/admin started worker/]);

  for (let sent = 0; sent < 55; sent++)
    await drover.api.call('sessions.input', { id: session.id, text: 'x' });
  await page.reload();
  await expect(rows).toHaveCount(50);
  await button(page, 'Show older events').click();
  await expect(rows).toHaveCount(56);
  await rows.last().getByRole('link', { name: 'worker' }).click();
  await expect(page).toHaveURL(new RegExp(session.id));
});
