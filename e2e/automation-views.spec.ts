import { expectAccessible } from './pages/axe';
import { furnishCrew } from './pages/demo-crew';
import { expect, test } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { startReceiver } from './pages/receiver';
import { withRole } from './pages/role';
import { button, PHONE } from './pages/steps';

test('every view of automation passes axe, fits the smallest phone, and offers a viewer no change @extra', async ({
  page,
  newPage,
  drover,
  project,
}) => {
  const receiver = await startReceiver();
  const phone = await newPage({ ...PHONE, viewport: { width: 320, height: 568 } });
  try {
    const views = await furnishCrew(drover, project, receiver);
    async function open(each, [address, loaded, act]) {
      await each.goto(address);
      await act?.(each);
      await expect(each.locator(loaded).first()).toBeVisible();
    }
    for (const view of Object.values(views)) {
      await Promise.all([open(page, view), open(phone, view)]);
      await expectAccessible(page);
      await expectFitsPhone(phone);
    }

    await withRole(drover, 'viewer', async () => {
      await open(page, views.messages);
      await expect(page.getByRole('button', { name: /^(Reply|Send)/ })).toHaveCount(0);
      await open(page, views.inputs);
      await expect(page.getByRole('button', { name: /^(Take back|Queue)$/ })).toHaveCount(0);
      await open(page, views.store);
      await expect(button(page, 'Add a key')).toBeHidden();
      await page.goto('/settings/webhooks');
      await expect(page.getByText('Your role has no webhooks')).toBeVisible();
    });
  } finally {
    receiver.close();
    for (const { id } of (await drover.api.call('webhooks.list', {})).items)
      await drover.api.call('webhooks.delete', { id });
  }
});
