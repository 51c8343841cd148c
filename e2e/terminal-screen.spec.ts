import { expect, test } from './pages/fixtures';
import { button, chooseFromMenu, PHONE, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';

test.use({ webgl: true });

test('characters cut between writes, and 100,000 emoji, stay whole, live and after a reload @extra', async ({
  page,
  project,
  start,
}) => {
  project.write('emoji', '😀'.repeat(100_000));
  const session = await start(
    String.raw`stty -echo; printf 'cut\342'; read line; printf '\224\200\n'; cat emoji; printf '\n😀界'; cat`,
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.shows('cut');
  await terminal.run('');
  for (const step of ['live', 'restored']) {
    if (step === 'restored') await terminal.reload();
    await terminal.shows('😀界');
    await terminal.expect('all').toMatch(/^cut─/);
    const { all, cursorX } = await terminal.read();
    expect(all.match(/😀/g)).toHaveLength(100_001);
    expect(all).not.toContain('\uFFFD');
    expect(cursorX).toBe(4);
  }
});

test('a phone that watches does not resize a terminal, and whoever types takes the size', async ({
  page,
  newPage,
  drover,
  start,
}) => {
  const session = await start(String.raw`printf '\033[?1004h'; cat`);
  const hostCols = async () => (await drover.api.call('sessions.screen', { id: session.id })).cols;
  const desktop = await TerminalPane.open(page, session);
  await desktop.run('desktop');
  await desktop.expect('cols').toBeGreaterThan(120);
  const { cols } = await desktop.read();

  const phone = await TerminalPane.open(await newPage(PHONE), session);
  await phone.element.tap();
  await expect(phone.page.getByText('A key takes over the size.')).toBeVisible();
  expect(await hostCols()).toBe(cols);
  expect(await phone.element.evaluate((pane) => pane.scrollWidth > pane.clientWidth)).toBe(true);
  expect(await phone.page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await phone.run('phone');
  await desktop.expect('cols').toBeLessThan(60);
  await expect(phone.page.getByText('A key takes over the size.')).toBeHidden();
  await desktop.run('again');
  await phone.expect('cols').toBe(cols);
});

test('the view stays put while scrolled up, through a trickle and a flood', async ({
  page,
  project,
  drover,
  start,
}) => {
  const after = (file) => `until [ -e ${file} ]; do sleep 0.05; done`;
  const session = await start(
    `seq 500; ${after('trickle')}; echo trickled; ${after('flood')}; seq 1000000; echo flooded; cat`,
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.expect('all').toMatch(/^1\n[^]*500$/);
  await terminal.element.hover();
  await page.mouse.wheel(0, -600);
  await terminal.expect('scrolledUp').toBeGreaterThan(0);
  const { view } = await terminal.read();

  project.write('trickle', '');
  await expect(button(page, 'New output')).toBeVisible();
  await terminal.expect('all').toContain('trickled');
  expect((await terminal.read()).view).toBe(view);

  project.write('flood', '');
  await expect
    .poll(async () => (await drover.api.call('sessions.screen', { id: session.id })).lines)
    .toContain('flooded');
  expect((await terminal.read()).view).toBe(view);

  await button(page, 'New output').click();
  await terminal.shows('flooded');
  await terminal.expect('all').toContain('\n995000\n');
  await expect(button(page, 'New output')).toBeHidden();
});

test('twenty sessions of 10,000 lines all draw, in turn @extra', async ({ page, start }) => {
  const names = Array.from({ length: 20 }, (_, index) => `long-${index}`);
  for (const name of names)
    await start({ name, command: ['sh', '-c', `seq 10000; echo end of ${name}; exec cat`] });
  // Each pixel is drawn in software.
  await page.setViewportSize({ width: 900, height: 500 });
  const warnings = [];
  page.on(
    'console',
    (message) => /too many active webgl/i.test(message.text()) && warnings.push(message.text()),
  );
  await page.goto('/');
  for (const name of names) {
    await sidebar(page).getByTitle(name, { exact: true }).click();
    const terminal = new TerminalPane(page, name);
    await terminal.shows(`end of ${name}`);
    await terminal.expect('all').toContain('\n100\n');
  }
  await expect(page.locator('.xterm')).toHaveCount(1);
  await expect(page.locator('.xterm canvas').first()).toBeAttached();
  expect(warnings).toEqual([]);
});

test('a terminal that loses its WebGL context goes on drawing @extra', async ({ page, start }) => {
  const terminal = await TerminalPane.open(page, await start('echo still here; cat'));
  await terminal.element
    .locator('canvas:not([class])')
    .first()
    .evaluate((canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext());
  await expect(terminal.element.locator('.xterm-rows')).toContainText('still here');
});

test('a larger font asks for fewer columns, and is remembered', async ({ page, start }) => {
  const terminal = await TerminalPane.open(page, await start('cat'));
  const { cols } = await terminal.read();
  await chooseFromMenu(page, 'Session actions', 'Larger text');
  await terminal.expect('cols').toBeLessThan(cols);
  await terminal.reload();
  await terminal.expect('fontSize').toBe(15);
});

test('a finger scrolls the terminal', async ({ newPage, start }) => {
  const page = await newPage(PHONE);
  const terminal = await TerminalPane.open(page, await start('seq 500; cat'));
  await terminal.expect('all').toMatch(/^1\n[^]*500$/);
  const browser = await page.context().newCDPSession(page);
  const touch = (type, ...ys) =>
    browser.send('Input.dispatchTouchEvent', { type, touchPoints: ys.map((y) => ({ x: 200, y })) });
  await touch('touchStart', 200);
  for (const y of [250, 350, 500]) await touch('touchMove', y);
  await touch('touchEnd');
  await terminal.expect('scrolledUp').toBeGreaterThan(10);
});
