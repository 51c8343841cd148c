// Takes the README's pictures from the real product, with the real pi and a scripted model.
// Run it with `npm run screenshots`.
// Given a folder, it also puts every page there, in both themes and at desktop and phone size.
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import config from '../playwright.config';
import { furnish } from './pages/demo';
import { signedInState } from './pages/fixtures';
import { button, chooseFromMenu, dialog, PHONE, shortcut, sidebar } from './pages/steps';
import { CHECKOUT, Drover } from './support/drover';
import { startModel } from './support/model';

const DESKTOP = { viewport: { width: 1440, height: 900 } };
/** The pictures are not a test: this lets polls, fonts and the terminal's redraw settle. */
const SETTLE_MS = 2500;

async function shoot(page, path: string) {
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path });
}

const reviewFolder = process.argv[2];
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
  await page.close();

  drover.write(
    'shop/drover.toml',
    `setup = "echo 'Seeding the database'; echo 'No database on port 5432'; exit 1"`,
  );
  const prompt = 'Show the discount on the checkout page';
  const failed = await drover.api.call('workspaces.create', { projectId: shop.id, prompt });
  const pending = await drover.session(undefined, { workspaceId: failed.id, agent: 'pi', prompt });
  await drover.becomes(pending.id, { activity: 'waiting' });

  const session = `/sessions/${agent.id}`;
  const workspace = `/workspaces/${agent.workspaceId}`;
  const project = `/projects/${shop.id}`;
  const pages = {
    home: ['/'],
    inbox: ['/inbox'],
    session: [session],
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
    activity: ['/activity'],
    settings: ['/settings'],
    pair: ['/pair'],
    api: ['/api/docs'],
    login: ['/login'],
  };
  for (const [size, device] of reviewFolder ? Object.entries({ desktop: DESKTOP, phone: PHONE }) : []) {
    const review = await browser.newPage({ ...signedIn, ...device });
    for (const [name, [address, act]] of Object.entries(pages)) {
      await review.goto(address, { waitUntil: 'networkidle' });
      await act?.(review);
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
} finally {
  await browser.close();
  await drover.dispose();
}
// The model's slow answer would keep the process alive for minutes.
process.exit();
