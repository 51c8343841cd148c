import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { expectAccessible } from './pages/axe';
import { card, conversation, messageBox, said, scriptSteps } from './pages/chat';
import { idle, test } from './pages/chat-scene';
import { watchForFaults } from './pages/faults';
import { expect } from './pages/fixtures';
import { standInForPush, workerOf } from './pages/lan-phone';
import { scriptEdit } from './pages/model-script';
import { expectFitsPhone } from './pages/phone';
import { button, PHONE, region, sidebar } from './pages/steps';
import { findChromium } from './support/chromium';
import { startPushService } from './support/push-service';

test('on a phone: Allow on the notification, Deny on Home, and a message written offline @extra', async ({
  page: desktop,
  faults,
  scene: { drover, model, project, cookies },
}) => {
  scriptEdit(
    model,
    'Greet the reader',
    { path: 'README.md', from: '# shop', to: '# Hello, shop' },
    'Greeted.',
  );
  scriptSteps(model, 'Tidy up', [
    { call: ['bash', { command: 'touch `echo tidied`' }] },
    { content: 'I left it.' },
  ]);
  model.on({ userMessage: 'From the tunnel' }, { content: 'Welcome back.' });
  const pushService = await startPushService();
  // The light browser of the other tests shows no notifications.
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const context = watchForFaults(await browser.newContext(PHONE), faults);
    const phone = await context.newPage();
    await context.addCookies(cookies);
    await context.grantPermissions(['notifications']);
    const devices = await standInForPush(context, pushService);
    let tunnel = null;
    const sockets = [];
    await phone.routeWebSocket(/socket\.io/, async (socket) => {
      sockets.push(socket);
      await tunnel?.promise;
      socket.connectToServer();
    });
    await phone.route(/socket\.io/, (route) => route.abort());
    await phone.goto(`${drover.url}/settings`);
    const worker = await workerOf(phone);
    await phone.getByRole('switch', { name: 'Notifications' }).tap();
    await expect(button(phone, 'Send a test')).toBeVisible();

    const { id } = await drover.session(undefined, {
      kind: 'chat',
      workspaceId: project.mainWorkspaceId,
      prompt: 'Greet the reader',
    });
    await desktop.goto(drover.url);
    await expect(button(region(desktop, 'Needs you'), 'Allow')).toBeVisible();
    await expect.poll(() => devices[0].messages).toHaveLength(1);
    await worker.deliver(devices[0].messages[0]);
    await expect.poll(worker.notifications).toMatchObject([{ body: 'Wants to edit: README.md' }]);
    await worker.tapNotification('allow');
    await expect(button(region(desktop, 'Needs you'), 'Allow')).toBeHidden();
    await expect(region(desktop, 'Live')).toContainText('Greeted.');
    expect(readFileSync(join(project.path, 'README.md'), 'utf8')).toBe('# Hello, shop\n');
    expect(await worker.notifications()).toEqual([]);
    await expect(sidebar(desktop).getByRole('img', { name: 'Idle' })).toBeVisible();

    await phone.setViewportSize({ width: 320, height: 568 });
    await phone.goto(`${drover.url}/sessions/${id}`);
    await messageBox(phone).fill('Tidy up');
    await button(phone, 'Send').tap();
    await expect(button(card(phone, 'Approval'), 'Allow')).toBeInViewport();
    await expectFitsPhone(phone);
    await expectAccessible(phone);
    await expect(region(desktop, 'Needs you')).toContainText('touch `echo tidied`');
    await button(region(desktop, 'Needs you'), 'Deny').click();
    await expect(conversation(phone).getByText('Denied by admin')).toBeVisible();
    await expect(conversation(phone).getByText('I left it.')).toBeVisible();
    expect(existsSync(join(project.path, 'tidied'))).toBe(false);
    await idle(phone);

    tunnel = Promise.withResolvers();
    await sockets.at(-1).close();
    await expect(phone.getByText('Reconnecting…')).toBeVisible();
    await messageBox(phone).fill('From the tunnel');
    await button(phone, 'Send').tap();
    await phone.reload();
    await expect(phone.getByRole('list', { name: 'Unsent messages' })).toContainText('From the tunnel');
    // The first request gets through, and its answer is lost.
    await phone.route('**/prompt', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    tunnel.resolve();
    await expect(phone.getByRole('list', { name: 'Unsent messages' })).toBeHidden();
    await expect(conversation(phone).getByText('Welcome back.')).toBeVisible();
    await expect(said(phone, 'user')).toHaveText(['Greet the reader', 'Tidy up', 'From the tunnel']);
  } finally {
    await browser.close();
    pushService.close();
  }
});
