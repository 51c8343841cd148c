import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { withRole } from './pages/role';
import { button, chooseFromMenu, dialog, PHONE } from './pages/steps';
import { Slack } from './support/messengers/slack';
import { Telegram } from './support/messengers/telegram';
import { WhatsApp } from './support/messengers/whatsapp';

const LABELS = { appToken: 'App-level token', appSecret: 'App secret', phoneNumberId: 'Phone number ID' };

test('each messenger is connected, paired, tested and disconnected, also on a phone @extra', async ({
  page: desk,
  newPage,
  drover,
}) => {
  const phone = await newPage(PHONE);
  const [telegram, slack, whatsapp] = await Promise.all(
    [new Telegram(), new Slack(), new WhatsApp(drover)].map((one) => one.start()),
  );
  const row = (page, name) => page.getByRole('listitem', { name, exact: true });
  const look = (page) => (page === phone ? expectFitsPhone(page) : expectAccessible(page));
  try {
    await withRole(drover, 'member', async () => {
      await desk.goto('/settings/messengers');
      await expect(desk.getByText('No messenger is connected')).toBeVisible();
    });
    for (const [service, title, page] of [
      [telegram, 'Telegram', desk],
      [slack, 'Slack', desk],
      [whatsapp, 'WhatsApp', phone],
    ]) {
      const setup = service.setup();
      await page.goto('/settings/messengers');
      await button(row(page, title), 'Connect').click();
      for (const [name, label] of Object.entries(LABELS))
        if (setup[name]) await dialog(page).getByLabel(label).fill(setup[name]);
      // Folded away again, it must still count.
      await button(dialog(page), 'More options').click();
      await dialog(page).getByLabel('API address').fill(setup.apiRoot);
      await button(dialog(page), 'More options').click();
      const token = dialog(page).getByLabel(/^(Bot|Access) token/);
      await token.fill(`${setup.token}x`);
      await button(dialog(page), 'Check and connect').click();
      await expect(dialog(page).getByRole('alert')).toContainText('Nothing was saved.');
      await look(page);
      await token.fill(` ${setup.token} `);
      await button(dialog(page), 'Check and connect').click();
      if (service === whatsapp) {
        await expect(dialog(page)).toContainText('--public-url');
        await look(page);
        await button(dialog(page), 'Next: pair').click();
      }

      const command = await dialog(page).locator('code', { hasText: 'pair' }).textContent();
      await look(page);
      if (service === slack) await expect.poll(() => slack.sockets.clients.size).toBe(1);
      const person = service.newPerson();
      await person.say(command);
      await button(dialog(page), 'Done').click();
      await button(row(page, title), 'Send a test').click();
      await person.gets('This is a test.');
      await expect(row(page, title)).toContainText('Paired with');
    }

    telegram.revoke();
    await expect(row(desk, 'Telegram')).toContainText('Not working. Telegram does not know this token.');
    for (const page of [desk, phone]) await look(page);
    await chooseFromMenu(desk, 'Actions for Slack', 'Unpair');
    await button(dialog(desk), 'Unpair').click();
    await expect(row(desk, 'Slack')).toContainText('not paired yet');
    await chooseFromMenu(desk, 'Actions for Slack', 'Disconnect');
    await button(dialog(desk), 'Disconnect').click();
    await expect(button(row(desk, 'Slack'), 'Connect')).toBeVisible();
    await expect.poll(() => slack.sockets.clients.size).toBe(0);
  } finally {
    for (const { name } of (await drover.api.call('channels.list', {})).items)
      await drover.api.call('channels.delete', { name });
    for (const service of [telegram, slack, whatsapp]) service.close();
  }
});
