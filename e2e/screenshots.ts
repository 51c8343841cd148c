// Takes the README's pictures from the real product, with the real pi and a scripted model.
// Run it with `npm run screenshots`.
// Given a folder, it also puts every page there, in both themes and at desktop and phone size.
// Names after the folder choose among those pages.
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import config from '../playwright.config';
import { conversation, messageBox } from './pages/chat';
import { furnish } from './pages/demo';
import { furnishChats } from './pages/demo-chat';
import { signedInState } from './pages/fixtures';
import { openStorefront } from './pages/storefront';
import { button, chooseFromMenu, DESKTOP, dialog, PHONE, shortcut, sidebar } from './pages/steps';
import { shootCrew } from './screenshots-of-crew';
import { shootTasks } from './screenshots-of-tasks';
import { CHECKOUT, Drover } from './support/drover';
import { startModel } from './support/model';

/** The pictures are not a test: this lets polls, fonts and the terminal's redraw settle. */
const SETTLE_MS = 2500;

async function shoot(page, path: string) {
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path });
}

const [reviewFolder, ...only] = process.argv.slice(2);
const drover = new Drover();
// Under the home folder, as for a user, so that agents show their workspace as ~/….
drover.env.DROVER_DATA_DIR = join(drover.home, '.drover');
await Object.assign(drover, { dataDir: drover.env.DROVER_DATA_DIR }).serve();
const model = await startModel(drover);
const browser = await chromium.launch(config.use.launchOptions);
try {
  const { shop, agent } = await furnish(drover, model);
  const signedIn = { baseURL: drover.url, storageState: await signedInState(drover) };

  const page = await browser.newPage({ ...signedIn, ...DESKTOP, colorScheme: 'dark' });
  await page.goto('/');
  await page.getByLabel('Project', { exact: true }).selectOption('shop');
  await page.getByLabel('Prompt').fill('Show the discount on the checkout page');
  await page.getByRole('region', { name: 'Needs you' }).waitFor();
  await shoot(page, join(CHECKOUT, 'docs/images/home.png'));
  for (const name of ['Migrate staging', agent.name]) {
    await sidebar(page).getByTitle(name).click();
    await page.getByRole('tab', { name }).waitFor();
  }
  await button(page, 'Show Changes').click();
  await page.getByRole('complementary').getByText('coupon.percent').waitFor();
  await page.mouse.move(0, 0);
  await shoot(page, join(CHECKOUT, 'docs/images/session.png'));

  const store = await openStorefront(drover, model);
  for (const name of ['billing', 'shop']) await button(page, `Workspaces of ${name}`).click();
  await sidebar(page).getByTitle(store.agent.name).click();
  for (const name of ['Migrate staging', agent.name])
    await page.getByRole('tab', { name }).click({ button: 'middle' });
  await page.getByRole('tab', { name: 'Preview' }).click();
  await button(page.getByRole('complementary'), 'Run').click();
  await page.frameLocator('iframe').getByText('Free shipping').waitFor();
  await page.mouse.move(0, 0);
  await shoot(page, join(CHECKOUT, 'docs/images/preview.png'));

  const chats = await furnishChats(drover, model, shop.id);
  await button(page, 'Close the side panel').click();
  await button(page, 'Workspaces of shop').click();
  await sidebar(page).getByTitle(chats.asking.name).click();
  await page.getByRole('tab', { name: store.agent.name }).click({ button: 'middle' });
  await sidebar(page).getByTitle(chats.finished.name).click();
  await page.getByRole('tab', { name: chats.finished.name }).waitFor();
  await button(page, 'Split right').click();
  await conversation(page).nth(1).waitFor();
  await page.mouse.move(0, 0);
  await shoot(page, join(CHECKOUT, 'docs/images/chat.png'));
  await page.close();

  drover.write(
    'shop/drover.toml',
    `setup = "echo 'Seeding the database'; echo 'No database on port 5432'; exit 1"`,
  );
  const prompt = 'Show the discount on the checkout page';
  const failed = await drover.api.call('workspaces.create', { projectId: shop.id, prompt });
  const pending = await drover.session(undefined, { workspaceId: failed.id, agent: 'pi', prompt });
  await drover.becomes(pending.id, { activity: 'waiting' });

  await drover.api.call('services.startAll', { id: store.crashed });

  const session = `/sessions/${agent.id}`;
  const workspace = `/workspaces/${agent.workspaceId}`;
  const project = `/projects/${shop.id}`;
  const running = `/workspaces/${store.agent.workspaceId}`;
  const press = (name) => (page) =>
    button(page, name)
      .click()
      .then(() => dialog(page).waitFor());
  const chat = `/sessions/${chats.finished.id}`;
  const pages = {
    home: ['/'],
    inbox: ['/inbox'],
    session: [session],
    chat: [chat, (page) => page.getByText('1 file changed').waitFor()],
    approval: [`/sessions/${chats.asking.id}`, (page) => button(page, 'Allow').waitFor()],
    mention: [
      chat,
      (page) =>
        messageBox(page)
          .fill('Now use it in @')
          .then(() => page.getByRole('listbox').waitFor()),
    ],
    branches: [
      chat,
      (page) =>
        chooseFromMenu(page, 'Session actions', 'Branches').then(() => page.getByText('The start').waitFor()),
    ],
    budget: [
      chat,
      (page) =>
        chooseFromMenu(page, 'Session actions', 'Usage and budget').then(() => dialog(page).waitFor()),
    ],
    search: ['/search?q=ship', (page) => page.locator('mark').first().waitFor()],
    pending: [`/sessions/${pending.id}`],
    failed: [`/workspaces/${failed.id}`],
    menu: [session, (page) => button(page, 'Session actions').click()],
    palette: [session, (page) => shortcut(page, 'K').then(() => dialog(page).waitFor())],
    projects: ['/projects'],
    picker: [
      '/projects',
      async (page) => {
        await button(page.getByRole('main'), 'Add a project').click();
        await button(dialog(page), 'shop git').waitFor();
      },
    ],
    project: [project],
    base: [
      '/',
      (page) =>
        page
          .getByRole('button', { name: 'Base:' })
          .click()
          .then(() => page.getByRole('listbox').waitFor()),
    ],
    create: [
      project,
      (page) =>
        button(page, 'New workspace')
          .click()
          .then(() => dialog(page).getByText('Start').waitFor()),
    ],
    workspace: [workspace],
    delete: [
      workspace,
      (page) =>
        chooseFromMenu(page, 'Workspace actions', 'Delete for good').then(() =>
          page.getByText('Keep the branch').waitFor(),
        ),
    ],
    changes: [`${workspace}/changes`],
    files: [`${workspace}/files?path=cart.js`],
    history: [`${workspace}/history`],
    side: [
      session,
      (page) =>
        button(page, 'Show Changes')
          .click()
          .then(() => page.getByText('coupon.percent').last().waitFor()),
    ],
    running: [running],
    preview: [`${running}/preview`, (page) => page.frameLocator('iframe').getByText('Sencha').waitFor()],
    stopped: [`/workspaces/${store.stopped}/preview`],
    crashed: [`/workspaces/${store.crashed}/preview`],
    services: [`${running}/services?service=web`, (page) => page.locator('[data-link=live]').waitFor()],
    troubled: [`/workspaces/${store.crashed}/services`],
    editor: [
      `${running}/services?edit=1`,
      (page) => button(page, 'Readiness, health and restarts').first().click(),
    ],
    variable: [`${running}/services`, press('Add a variable')],
    import: [`${running}/services`, press('Import a .env file')],
    ports: ['/ports'],
    beside: [
      `/sessions/${store.agent.id}`,
      (page) =>
        button(page, 'Show Preview')
          .click()
          .then(() => page.frameLocator('iframe').getByText('Sencha').waitFor()),
    ],
    activity: ['/activity'],
    settings: ['/settings'],
    pair: ['/pair'],
    api: ['/api/docs'],
    login: ['/login'],
  };
  for (const [size, device] of reviewFolder ? Object.entries({ desktop: DESKTOP, phone: PHONE }) : []) {
    const review = await browser.newPage({ ...signedIn, ...device });
    for (const [name, [address, act]] of Object.entries(pages)) {
      if (only.length > 0 && !only.includes(name)) continue;
      await review.goto(address, { waitUntil: 'networkidle' });
      await act?.(review);
      await review
        .locator('[aria-label=Loading], [data-link=connecting]')
        .first()
        .waitFor({ state: 'detached' });
      for (const colorScheme of ['light', 'dark'] as const) {
        await review.emulateMedia({ colorScheme });
        await review.locator(`html[data-theme=${colorScheme}]`).waitFor();
        await review.screenshot({
          path: join(reviewFolder, `${size}-${name}-${colorScheme}.png`),
          animations: 'disabled',
        });
      }
    }
    await review.close();
  }
  await shootTasks(browser, reviewFolder, only);
  await shootCrew(browser, reviewFolder, only);
} finally {
  await browser.close();
  await drover.dispose();
}
// The model's slow answer would keep the process alive for minutes.
process.exit();
