import { Webhook } from 'standardwebhooks';
import { expect, test } from './pages/fixtures';
import { startReceiver } from './pages/receiver';
import { button, chooseFromMenu, dialog } from './pages/steps';

test('a webhook is added, tested, redelivered, edited, paused and deleted @extra', async ({
  page,
  drover,
}) => {
  const receiver = await startReceiver();
  try {
    await page.goto('/settings/webhooks');
    await button(page, 'Add a webhook').click();
    await dialog(page).getByLabel('Address').fill('example.com');
    await dialog(page).getByLabel('Events').fill('store.*  task.*,');
    await button(dialog(page), 'Add').click();
    await expect(dialog(page).getByRole('alert')).toContainText('starts with http://');
    await dialog(page).getByLabel('Address').fill(receiver.url);
    await button(dialog(page), 'Add').click();
    const secret = await dialog(page).locator('code').textContent();
    await button(dialog(page), 'Done').click();

    receiver.status = 500;
    await button(page, 'Send a test').click();
    await button(page, 'Deliveries').click();
    const deliveries = page.getByRole('list', { name: 'Deliveries' }).getByRole('listitem');
    await expect(deliveries).toHaveText([/^webhook\.testFailed500/]);
    receiver.status = 200;
    await button(deliveries, 'Redeliver').click();
    await expect(deliveries).toHaveText([/^webhook\.testDelivered200.*2 attempts/]);
    const { body, headers } = receiver.requests.at(-1);
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'webhook.test' });

    await page.getByRole('button', { name: /^Actions for 127/ }).click();
    await page.getByRole('menuitem', { name: 'Edit' }).click();
    await dialog(page).getByLabel('Name').fill('Team');
    await button(dialog(page), 'Save').click();
    await page.getByRole('switch', { name: 'Post events to Team' }).click();
    await expect(page.getByText('Paused. Its events wait.')).toBeVisible();
    const { items } = await drover.api.call('webhooks.list', {});
    expect(items).toMatchObject([{ name: 'Team', include: 'store.*,task.*', enabled: false }]);

    await chooseFromMenu(page, 'Actions for Team', 'Delete');
    await button(dialog(page), 'Delete').click();
    await expect(page.getByText('No webhooks yet')).toBeVisible();
    await page.goto('/activity?kind=outward');
    await expect(page.getByText('admin deleted the webhook Team', { exact: true })).toBeVisible();
  } finally {
    receiver.close();
  }
});
