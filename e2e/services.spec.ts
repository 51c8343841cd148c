import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible } from './pages/axe';
import { expect, ownServerTest, test } from './pages/fixtures';
import { LAN_NAME, launchOnLan, NODE_NAME, trustAuthority } from './pages/lan-phone';
import { expectFitsPhone } from './pages/phone';
import { withRole } from './pages/role';
import { button, chooseFromMenu, dialog, goToMore, region, shortcut, sidebar, signIn } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { viteProject } from './pages/vite-app';
import { PASSWORD } from './support/drover';
import { TestWorkspace } from './support/workspaces';

const heading = (text) => `export const heading = '${text}';\n`;
const APP = {
  'index.html': `<!doctype html><title>Shop</title><link rel="icon" href="data:,"><h1></h1>
    <img alt="Logo" src="/logo.svg"><input aria-label="Note"><script type="module" src="/main.js"></script>`,
  'main.js': `import './style.css';
    import { heading } from './heading.js';
    const show = (text) => (document.querySelector('h1').textContent = text);
    show(heading);
    import.meta.hot.accept('./heading.js', (module) => show(module.heading));`,
  'heading.js': heading('Shop'),
  'style.css': 'h1 { color: rgb(0, 100, 0); }',
  'public/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24"/>',
};

const lanTest = ownServerTest.extend({
  openBrowser: async ({ startDrover: _stopsAfterTheBrowser }, use) => {
    let context;
    await use(
      async (home) => (context = await launchOnLan(home, { viewport: { width: 1440, height: 900 } })),
    );
    await context?.close();
  },
});

lanTest(
  'two branches of a Vite app run side by side on the LAN, and each follows its own edits @extra',
  async ({ startDrover, openBrowser, faults }) => {
    lanTest.skip(process.platform !== 'linux', 'Elsewhere, trust cannot be kept to a scratch folder.');
    const drover = await startDrover({ args: ['--lan', '--host', '127.0.0.1', '--node-name', NODE_NAME] });
    const origin = `https://${LAN_NAME}:${new URL(drover.url).port}`;
    const project = await viteProject(drover, 'shop', APP);
    const main = new TestWorkspace(drover, project.path, project.mainWorkspaceId, project.id);
    const [red, blue] = [await main.branchOff('red'), await main.branchOff('blue')];
    red.write({ 'heading.js': heading('Red shop') });
    blue.write({ 'heading.js': heading('Blue shop') });

    const home = join(drover.dir, 'browser');
    trustAuthority(home, drover.write('ca.crt', await (await fetch(`${drover.url}/ca.crt`)).text()));
    const context = await openBrowser(home);
    const [one, two] = [context.pages()[0], await context.newPage()];
    const [redApp, blueApp] = [one, two].map((page) => page.frameLocator('iframe'));
    const hosts = new Set();
    const connected = [one, two].map((page) =>
      page.waitForEvent('console', { predicate: (line) => line.text() === '[vite] connected.', timeout: 0 }),
    );
    context.on('request', (request) => hosts.add(new URL(request.url()).hostname));
    context.on('weberror', (fault) => faults.push(fault.error().stack));
    for (const page of [one, two])
      page.on('websocket', (socket) => hosts.add(new URL(socket.url()).hostname));

    await test.step('Run is one press: in the header of one, and beside a terminal of the other', async () => {
      await one.goto(`${origin}/workspaces/${red.id}`);
      await signIn(one, PASSWORD);
      await button(one, 'Run').click();

      const session = await drover.session('cat', { workspaceId: blue.id });
      await two.goto(`${origin}/sessions/${session.id}`);
      await button(two, 'Show Preview').click();
      await expect(two.getByRole('list', { name: 'What it runs' })).toContainText(
        /Vite.*npm run dev.*package\.json/,
      );
      await button(two, 'Run').click();

      for (const [app, text] of [
        [redApp, 'Red shop'],
        [blueApp, 'Blue shop'],
      ]) {
        await expect(app.getByRole('heading')).toHaveText(text);
        await expect(app.getByRole('heading')).toHaveCSS('color', 'rgb(0, 100, 0)');
        await expect(app.getByAltText('Logo')).toHaveJSProperty('naturalWidth', 24);
        await app.getByLabel('Note').fill('not reloaded');
      }
      await expect(sidebar(two).getByRole('img', { name: 'Running: web' })).toHaveCount(2);
    });

    await test.step('an edit reaches only its own preview, and neither loads again', async () => {
      await Promise.all(connected);
      await two.getByRole('tab', { name: 'Files' }).click();
      await expect(two.locator('iframe')).toBeHidden();
      await shortcut(two, 'O');
      // A frame must not swallow the pointer of a drag that crosses it.
      const divider = two.getByRole('separator', { name: 'Resize the side panel' });
      const { x } = await divider.boundingBox();
      await divider.hover();
      await two.mouse.down();
      await expect(two.locator('iframe')).toHaveCSS('pointer-events', 'none');
      await two.mouse.move(x + 100, 500);
      await two.mouse.up();
      await expect.poll(async () => (await divider.boundingBox()).x).toBeGreaterThan(x + 50);
      await button(one, 'Phone width').click();
      await expect.poll(() => redApp.locator('html').evaluate(() => innerWidth)).toBe(390);

      red.write({ 'heading.js': heading('Crimson shop') });
      await expect(redApp.getByRole('heading')).toHaveText('Crimson shop');
      await expect(blueApp.getByRole('heading')).toHaveText('Blue shop');
      for (const app of [redApp, blueApp]) await expect(app.getByLabel('Note')).toHaveValue('not reloaded');
      expect([...hosts]).toEqual([LAN_NAME]);
    });

    await test.step('a script of the app cannot use Drover, though the same script can from Drover’s page', async () => {
      const tryDrover = async (_, { origin, path }) => {
        const credentials = 'include';
        const read = await fetch(`${origin}/api/v1/auth/me`, { credentials }).then(
          ({ ok }) => ok,
          () => false,
        );
        await fetch(origin + path, { method: 'POST', mode: 'no-cors', credentials }).catch(() => {});
        const socket = new WebSocket(`${origin.replace('http', 'ws')}/socket.io/?EIO=4&transport=websocket`);
        const joined = await new Promise((resolve) => {
          socket.onmessage = ({ data }) =>
            data[0] === '0' ? socket.send('40') : resolve(data.startsWith('40'));
          socket.onclose = () => resolve(false);
        });
        socket.close();
        return { read, joined, cookie: document.cookie };
      };
      const stopBlue = { origin, path: drover.api.url('services.stopAll', { id: blue.id }) };
      const blueStatus = async () => (await blue.call('services.list')).items[0].status;

      expect(await redApp.locator('html').evaluate(tryDrover, stopBlue)).toEqual({
        read: false,
        joined: false,
        cookie: '',
      });
      expect(await blueStatus()).toBe('ready');
      const leave = () => void (top.location = '/');
      await expect(redApp.locator('html').evaluate(leave)).rejects.toThrow('SecurityError');

      expect(await one.locator('html').evaluate(tryDrover, stopBlue)).toMatchObject({
        read: true,
        joined: true,
      });
      await expect(two.getByRole('heading', { name: 'web is not running' })).toBeVisible();
    });

    await test.step('with no login, a preview leads to the login and back, past the service worker', async () => {
      const address = `${await one.locator('iframe').getAttribute('src')}cart?size=2`;
      await one.evaluate(() => navigator.serviceWorker.ready);
      await two.close();
      await one.goto('about:blank');
      await context.clearCookies();
      await one.goto(address);
      await signIn(one, PASSWORD);
      await expect(one.getByRole('heading')).toHaveText('Crimson shop');
      await expect(one).toHaveURL(address);
    });
  },
);

const SERVER = `const { PORT = 0, GREETING, API_TOKEN } = process.env;
if (!GREETING) throw new Error('GREETING is not set, and the token is ' + API_TOKEN);
process.stdin.on('data', (line) => console.log('heard', String(line)));
require('node:http')
  .createServer((request, response) => response.end(GREETING + ' from ' + request.url))
  .listen(PORT, '127.0.0.1', () => console.log('listening'));
`;
const SECRET = 'tok-4f9a8b7c6d5e';

test('a crash shows why, and the page has what it takes to mend it @extra', async ({
  page,
  drover,
  project,
  start,
}) => {
  const id = project.mainWorkspaceId;
  const workspace = `/workspaces/${id}`;
  const file = join(project.path, 'drover.toml');
  project.write('server.cjs', SERVER);
  project.write('Procfile', 'web: node server.cjs\n');
  await drover.api.call('projects.trust', { id: project.id, trusted: false });
  const app = page.frameLocator('iframe').locator('body');
  const tab = (name) => page.getByRole('navigation', { name: 'Workspace' }).getByRole('link', { name });
  const item = (name) => page.getByRole('listitem', { name, exact: true });
  async function checkView() {
    await expectAccessible(page);
    await page.setViewportSize({ width: 320, height: 568 });
    await expectFitsPhone(page);
    await page.setViewportSize({ width: 1440, height: 900 });
  }

  await test.step('a secret is added, and the guess is edited and saved', async () => {
    await page.goto(`${workspace}/services`);
    await expect(item('web').getByRole('list', { name: 'Evidence' })).toContainText('Procfile');
    await button(page, 'Add a variable').click();
    await page.getByLabel('Name').fill('API_TOKEN');
    await page.getByLabel('Value').fill(SECRET);
    await button(page, 'Save').click();
    await expect(item('API_TOKEN').getByRole('img', { name: 'Secret' })).toBeVisible();

    await button(page, 'Edit services').click();
    await button(page, 'Readiness, health and restarts').click();
    await page.getByLabel('Restarts in a row, at most').fill('0');
    await button(page, 'Add a service').click();
    await page.getByLabel('Name', { exact: true }).last().fill('clock');
    const clock = page.getByRole('group', { name: 'Service clock' });
    await clock.getByLabel('Command').fill('echo tick; cat');
    await clock.getByRole('switch', { name: 'Has a port' }).click();
    await button(clock, 'Folder, order and environment').click();
    await clock.getByLabel('Starts after').fill('clock');
    await button(page, 'Save drover.toml').click();
    await expect(page.getByRole('form').getByRole('alert')).toContainText('clock');
    await checkView();

    await clock.getByLabel('Starts after').clear();
    writeFileSync(file, 'install = false\n');
    await button(page, 'Save drover.toml').click();
    await button(page, 'Save over it').click();
    await expect(item('clock')).toContainText('echo tick; cat');
    expect(readFileSync(file, 'utf8')).toMatch(
      /install = false.*node server.cjs.*maxRestarts = 0.*port = false/s,
    );
  });

  await test.step('Run asks for trust, and the crash is shown without the secret', async () => {
    await tab('Preview').click();
    await button(region(page, 'Preview'), 'Run').click();
    await button(page, 'Trust and run').click();
    await expect(page.getByRole('group', { name: 'Last output of web' })).toContainText(
      'Error: GREETING is not set',
    );
    expect(await page.content()).not.toContain(SECRET);
    await checkView();
    await page.getByRole('link', { name: 'Show the log' }).click();
  });

  await test.step('a .env file mends it, and its log is a terminal', async () => {
    const log = await new TerminalPane(page).live();
    await log.expect('all').toContain('GREETING is not set');
    await button(page, 'Import a .env file').click();
    const buffer = Buffer.from('\ufeffGREETING=Hello\r\nPORT=3000\r\n', 'utf16le');
    await page
      .getByLabel('A file on this device')
      .setInputFiles({ name: '.env', mimeType: 'text/plain', buffer });
    await button(page, 'Check').click();
    await expect(dialog(page).getByRole('listitem')).toHaveText([/GREETING.*New/, /PORT.*Skipped/]);
    expect((await drover.api.call('variables.list', { scope: 'workspace', id })).items).toHaveLength(1);
    await button(page, 'Import 1 variable').click();
    await expect(item('GREETING')).toContainText('Hello');

    await button(page, 'Start web').click();
    await log.shows('listening');
    await log.run('a key');
    await log.shows('heard a key');
    await page.getByLabel('Log of', { exact: true }).selectOption('All services');
    await log.expect('all').toMatch(/clock.*tick[^]*web.*heard a key/);
    await checkView();
  });

  await test.step('an override takes a restart, and an address can be saved', async () => {
    await chooseFromMenu(page, 'Actions for web', 'Override');
    await button(page, 'Add a value').click();
    await page.getByLabel('Name 1').fill('GREETING');
    await page.getByLabel('Value 1').fill('Welcome');
    await button(page, 'Save').click();
    await tab('Preview').click();
    await expect(app).toHaveText('Hello from /');
    await button(page, 'Restart').click();
    await expect(app).toHaveText('Welcome from /');
    for (const path of ['cart', 'help']) {
      await page.getByLabel('Path').fill(path);
      await page.keyboard.press('Enter');
      await expect(app).toHaveText(`Welcome from /${path}`);
      await chooseFromMenu(page, 'Saved addresses', 'Save this address');
    }
    await chooseFromMenu(page, 'Saved addresses', 'web /cart');
    await expect(app).toHaveText('Welcome from /cart');
  });

  await test.step('a server that a session started is on Ports, and can be previewed', async () => {
    await start({ name: 'helper', command: ['sh', '-c', 'PORT=0 GREETING=Hi node server.cjs'] });
    await goToMore(page, 'Ports');
    const row = page.getByRole('main').getByRole('listitem').filter({ hasText: 'started by helper' });
    await expect(row).toBeVisible();
    await checkView();
    await row.getByRole('button', { name: 'Preview' }).click();
    await expect(app).toHaveText('Hi from /');
  });

  await test.step('a viewer is offered no change', () =>
    withRole(drover, 'viewer', async () => {
      await page.goto(`${workspace}/services`);
      await expect(item('GREETING')).toBeVisible();
      await expect(item('web')).toBeVisible();
      await expect(
        page.getByRole('main').getByRole('button', { name: /^(Stop|Start|Run|Edit|Add|Import)/ }),
      ).toHaveCount(0);
    }));
});
