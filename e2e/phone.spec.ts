import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'uqr';
import { asker } from './pages/asking';
import { expectAccessible } from './pages/axe';
import { watchForFaults } from './pages/faults';
import { expect, ownServerTest, signedInState, test } from './pages/fixtures';
import {
  LAN_NAME,
  launchPhone,
  NODE_NAME,
  standInForPush,
  trustAuthority,
  workerOf,
} from './pages/lan-phone';
import { startOldVersion } from './pages/old-version';
import { expectFitsPhone } from './pages/phone';
import { button, dialog, region, shortcut, signIn } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { PASSWORD } from './support/drover';
import { startPushService } from './support/push-service';

const lanTest = ownServerTest.extend({
  openPhone: async ({ faults, startDrover: _stopsAfterThePhone }, use) => {
    const contexts = [];
    await use(async (home) => {
      contexts.push(watchForFaults(await launchPhone(home), faults));
      return contexts.at(-1).pages()[0];
    });
    for (const context of contexts) await context.close();
  },
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find dependencies
  pushService: async ({}, use) => {
    const service = await startPushService();
    await use(service);
    service.close();
  },
});

/** Whether the QR code on the page is the one for this text. */
async function expectQrCode(page, text) {
  const drawn = await dialog(page).getByRole('img', { name: 'QR code' }).locator('path').getAttribute('d');
  const { data } = encode(text, { ecc: 'M', border: 4 });
  const dark = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}` : [])));
  expect(drawn.match(/M\d+ \d+/g)).toEqual(dark);
}

lanTest(
  'a phone on the LAN is trusted, signed in, called, and answers by touch @extra',
  async ({ page: desktop, context, startDrover, openPhone, pushService }) => {
    lanTest.skip(process.platform !== 'linux', 'Elsewhere, trust cannot be kept to a scratch folder.');
    const drover = await startDrover({
      args: ['--lan', '--host', '127.0.0.1', '--node-name', NODE_NAME],
    });
    const host = `${LAN_NAME}:${new URL(drover.url).port}`;
    // Bound to loopback, it offers phones no address until it is told one, and that needs the port.
    drover.options.args.push('--public-url', `https://${host}`);
    await drover.killServer();
    await drover.serve();
    const home = join(drover.dir, 'phone');
    const certificate = join(drover.dir, 'downloaded.crt');
    await context.addCookies((await signedInState(drover)).cookies);
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    let phone, devices, worker, session;

    await test.step('until the phone trusts the authority, it gets only the way to do that', async () => {
      await desktop.goto(`${drover.url}/settings`);
      await button(desktop, 'Sign in a phone').click();
      await desktop.getByLabel('Address').selectOption(`https://${host}`);
      await expectQrCode(desktop, `http://${host}/pair`);

      phone = await openPhone(home);
      const refused = phone.waitForEvent('requestfailed');
      await phone.goto(`http://${host}/pair`);
      expect((await refused).failure().errorText).toBe('net::ERR_CERT_AUTHORITY_INVALID');
      await expectFitsPhone(phone);
      await expectAccessible(phone, { followsSystem: true });
      const download = phone.waitForEvent('download');
      await phone.getByRole('link', { name: 'Get the certificate' }).tap();
      await (await download).saveAs(certificate);
      const fingerprint = new X509Certificate(readFileSync(certificate)).fingerprint256.replaceAll(':', ' ');
      await expect(phone.locator('code')).toHaveText(fingerprint);
      await expect(dialog(desktop).locator('code')).toHaveText(fingerprint);
      await phone.context().close();
    });

    await test.step('then the page moves on, and a code signs it in', async () => {
      trustAuthority(home, certificate);
      phone = await openPhone(home);
      devices = await standInForPush(phone.context(), pushService);
      await phone.goto(`http://${host}/pair`, { waitUntil: 'commit' });
      await expect(phone.getByRole('heading', { name: 'Scan the sign-in code' })).toBeVisible();
      await expect(phone).toHaveURL(`https://${host}/pair`);

      await button(desktop, 'Next: sign in').click();
      await expect(desktop.getByRole('timer')).toHaveText(/^[0-3]:\d\d$/);
      await button(desktop, 'Copy link').click();
      const link = await desktop.evaluate(() => navigator.clipboard.readText());
      await expectQrCode(desktop, link);
      await phone.goto(link);
      await expect(phone.getByRole('heading', { name: 'You are signed in' })).toBeVisible();
      await expect(phone).toHaveURL(`https://${host}/pair`);
      await expect(dialog(desktop)).toContainText('is signed in');
      await button(desktop, 'Done').click();
    });

    await test.step('it can be installed, and switches push on', async () => {
      await phone.context().grantPermissions(['notifications']);
      worker = await workerOf(phone);
      const cdp = await phone.context().newCDPSession(phone);
      expect(await cdp.send('Page.getInstallabilityErrors')).toEqual({ installabilityErrors: [] });
      await phone.getByRole('switch', { name: 'Notifications' }).tap();
      await button(phone, 'Send a test').tap();
      await expect.poll(() => devices[0].messages).toMatchObject([{ tag: 'test' }]);
      await expectFitsPhone(phone);
      await expectAccessible(phone);
      await button(phone, 'Open Drover').tap();
      await expect(phone.getByRole('heading', { name: 'Home' })).toBeVisible();
    });

    await test.step('a question calls once, and its notification opens the session', async () => {
      session = await drover.session(undefined, asker('Which one, 1 or 2?'));
      await expect.poll(() => devices[0].messages).toHaveLength(2);
      const shown = { title: 'asker · scratch', body: 'Which one, 1 or 2?' };
      for (const silent of [false, true]) {
        await worker.deliver(devices[0].messages[1]);
        await expect.poll(worker.notifications).toEqual([{ ...shown, silent }]);
      }
      await worker.tapNotification();
      await expect(phone).toHaveURL(`https://${host}/sessions/${session.id}`);
    });

    await test.step('it is answered by touch alone, which clears every trace', async () => {
      const terminal = await new TerminalPane(phone).live();
      await expect(desktop).toHaveTitle('(1) Settings · Drover');
      const keys = phone.getByRole('group', { name: 'Keys' });
      for (const key of ['More keys', '2', 'Enter']) await button(keys, key).tap();
      await terminal.shows('got 2');
      await expect(desktop).toHaveTitle('Settings · Drover');
      await expect.poll(worker.notifications).toEqual([]);
    });

    await test.step('a notification closes once its question is answered elsewhere', async () => {
      const { id } = await drover.session(undefined, asker('And now?'));
      await expect(phone).toHaveTitle(/^\(1\)/);
      await expect.poll(() => devices[0].messages).toHaveLength(3);
      await worker.deliver(devices[0].messages[2]);
      await expect.poll(worker.notifications).toMatchObject([{ body: 'And now?' }]);
      await drover.api.call('sessions.input', { id, text: '1\r' });
      await expect.poll(worker.notifications).toEqual([]);
    });

    await test.step('a subscription that is dead, or that the browser replaces, is mended', async () => {
      const checked = phone.waitForResponse('**/push/subscription');
      await phone.goto(`https://${host}/settings`);
      await checked;
      devices[0].refusals.push(410);
      await button(phone, 'Send a test').tap();
      await expect(phone.getByRole('switch', { name: 'Notifications' })).not.toBeChecked();
      await phone.reload();
      await button(phone, 'Send a test').tap();
      await expect.poll(() => devices[1].messages).toHaveLength(1);

      const replacement = pushService.addDevice((await drover.api.call('push.key', {})).publicKey);
      await worker.replaceSubscription(replacement.subscription);
      await button(phone, 'Send a test').tap();
      await expect.poll(() => replacement.messages).toHaveLength(1);
    });

    await test.step('revoking it signs it out at once', async () => {
      const row = region(desktop, 'Devices').getByRole('listitem').filter({ hasText: 'Gets push' });
      await row.getByRole('button', { name: 'Revoke' }).click();
      await button(dialog(desktop), 'Revoke').click();
      await expect(button(phone, 'Sign in')).toBeVisible();
      await expect(row).toBeHidden();
    });
  },
);

lanTest(
  'on plain HTTP all but installing and push works, and those say why @extra',
  async ({ startDrover, openPhone }) => {
    const drover = await startDrover({ args: ['--node-name', NODE_NAME] });
    const origin = `http://${LAN_NAME}:${new URL(drover.url).port}`;
    await drover.session(undefined, asker('Go on?'));
    const phone = await openPhone(join(drover.dir, 'phone'));
    await phone.goto(`${origin}/pair#wrong`);
    await expect(phone.getByRole('main').getByRole('alert')).toContainText('has been used, or has expired');
    await phone.getByRole('link', { name: 'Use the password instead' }).tap();
    await signIn(phone, PASSWORD);
    await expect(phone.getByText('Installing needs HTTPS. Start Drover with --lan')).toBeVisible();
    await expect(phone.getByText('Push needs HTTPS. Start Drover with --lan')).toBeVisible();
    expect(await phone.evaluate(() => isSecureContext)).toBe(false);

    const renewed = phone.waitForResponse('**/api/auth/session');
    await phone.goto(`${origin}/settings`);
    expect(await (await renewed).headerValue('set-cookie')).toMatch(/Expires=/);
    await button(phone, 'Sign in a phone').tap();
    await expect(dialog(phone)).toContainText('No other device can reach Drover');
    await button(phone, 'Copy npm start -- --lan').tap();
    await expect(phone.getByText('Copied')).toBeVisible();
    await phone.goto(`${origin}/inbox`);
    await phone.getByRole('link', { name: 'asker' }).tap();
    const terminal = await new TerminalPane(phone).live();
    await terminal.run('yes');
    await terminal.shows('got yes');
  },
);

test('an open app outlasts an outage and an upgrade, with what was typed @extra', async ({
  page,
  context,
  drover,
  project: _project,
}) => {
  const { id } = await (await page.request.get('/api/build')).json();
  const server = await startOldVersion(drover.url, id);
  const isOldWorker = () =>
    context
      .serviceWorkers()
      .at(-1)
      ?.evaluate(() => self.isOld === true)
      .catch(String);
  try {
    await page.goto(server.url);
    await page.getByLabel('Prompt').fill('A long and careful prompt');
    await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe('activated');
    await expect.poll(isOldWorker).toBe(true);
    await page.getByRole('link', { name: 'Settings' }).click();
    await button(page, 'Change password').click();
    for (const label of ['Current password', 'New password', 'Repeat the password'])
      await page.getByLabel(label).fill('not the right one');

    server.stop();
    const second = await context.newPage();
    await second.goto(`${server.url}/inbox`);
    await expect(second.getByRole('heading', { name: 'Drover cannot be reached' })).toBeVisible();
    await expectAccessible(second, { followsSystem: true });
    expect(await second.evaluate(() => caches.keys())).toEqual([]);

    server.upgrade();
    await expect(second.getByText('Nothing needs you')).toBeVisible();
    await expect(page.getByText('Drover has been updated')).toBeVisible();
    await expect.poll(isOldWorker).toBe(false);
    // The dialog holds the reload back, and is sent by the new route.
    const sent = page.waitForRequest((request) => request.method() === 'POST');
    await button(dialog(page), 'Change password').click();
    expect((await sent).url()).toBe(`${server.url}/api/v1/auth/password`);
    await expect(dialog(page).getByRole('alert')).toBeVisible();

    const reloaded = page.waitForEvent('load');
    await button(dialog(page), 'Cancel').click();
    await reloaded;
    await page.getByRole('link', { name: 'Home' }).click();
    await expect(page.getByLabel('Prompt')).toHaveValue('A long and careful prompt');
    await shortcut(page, 'K');
    await expect(dialog(page).getByRole('combobox')).toBeVisible();
    await expect(page.getByText('Drover has been updated')).toBeHidden();
  } finally {
    await context.close();
    server.close();
  }
});
