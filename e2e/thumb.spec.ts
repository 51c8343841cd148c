// A session on a phone: keys, soft keyboards, gestures, answers, the outbox and waking.
import { readFileSync } from 'node:fs';
import { startSlowLink } from './bench/slow-link';
import { expectAccessible } from './pages/axe';
import { declareAgents, expect, test as base } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { withRole } from './pages/role';
import { button, dialog, PHONE, region } from './pages/steps';
import { TerminalPane } from './pages/terminal';
import { Phone } from './pages/touch';

const test = base.extend({
  phone: async ({ page }, use) => use(await Phone.of(page)),
  link: async ({ drover }, use) => {
    const link = await startSlowLink(drover.url, { bitsPerSecond: 1e10, roundTripMs: 0 });
    await use(link);
    link.close();
  },
});
test.use({ ...PHONE, viewport: { width: 320, height: 568 }, actionTimeout: 30_000, webgl: true });

/** Shows every byte that it gets, as `cat -v` writes them. */
const SHOW_KEYS = 'stty raw -echo; printf ready:; cat -v';
const NUMBER_LINES = 'stty -echo; echo ready; while read -r line; do echo "$((++n)):$line"; done';
/** Asks twice with a menu that acts on a digit or on Enter, as the coding agents do. */
const ASKING_AGENT = String.raw`stty -echo; for file in a.txt b.txt; do
  printf '\e[2J\e[H%s\nDelete %s?\n❯ 1. Yes\n  2. Yes, always\n  3. No\nEnter to confirm\n' "$got" $file
  printf '\e]2;Asking\a'; read -rsn1 key; got="$got[$key]"; printf '\e]2;Busy\a'; sleep 0.2
done; printf '\e[2J\e[H%s' "$got"; cat`;

const box = (page) => page.getByRole('textbox', { name: 'Message', exact: true });
const unsent = (page) => page.getByRole('list', { name: 'Unsent messages' });
const typed = (terminal) => expect.poll(async () => (await terminal.read()).all.replaceAll('\n', ''));

async function tap(page, ...names) {
  for (const name of names) await button(page, name).tap();
}

async function send(page, text) {
  await box(page).fill(text);
  await tap(page, 'Send');
}

async function open(page, session, ready = 'ready', origin = '') {
  await page.goto(`${origin}/sessions/${session.id}`);
  const terminal = await new TerminalPane(page).live();
  await terminal.shows(ready);
  return terminal;
}

function askingAgent(drover, start) {
  const script = drover.write('asker.sh', ASKING_AGENT);
  declareAgents(
    drover,
    `[agents.asker]\ncommand = ["bash", "${script}"]\nreportsActivity = true\ntitles = { waiting = ["Asking"], working = ["Busy"] }`,
  );
  return start({ agent: 'asker', name: 'Tidy up' });
}

test('at 320 px every key is there, none takes the focus, and the input stays above the keyboard', async ({
  page,
  phone,
  start,
}) => {
  const terminal = await open(page, await start(String.raw`printf '\e[?1h'; ${SHOW_KEYS}`));
  await terminal.element.tap();
  await tap(page, 'More keys', 'Esc', 'Tab', 'Shift+Tab', 'Up', 'Ctrl', 'Left', 'Left', '2', 'Enter', 'Alt');
  await phone.commit('b');
  await tap(page, 'Ctrl');
  await phone.compose(['r', 're']);
  await phone.commit('re');
  let expected = 'ready:^[\t^[[Z^[OA^[[1;5D^[OD2^M^[b^Re'.replace('\t', ' '.repeat(8));
  await typed(terminal).toBe(expected);
  await expect(terminal.element.locator('textarea')).toBeFocused();
  await expectFitsPhone(page);
  for (const key of await page.getByRole('group', { name: 'Keys' }).getByRole('button').all())
    expect((await key.boundingBox()).width).toBeGreaterThanOrEqual(44);

  await box(page).tap();
  await phone.commit('draft ');
  await tap(page, 'More keys', 'Ctrl');
  await phone.compose(['x']);
  await typed(terminal).toBe((expected += '^X'));
  await expect(box(page)).toHaveValue('draft ');
  await phone.hold(button(page, 'Down'), () => typed(terminal).toContain(expected + '^[OB'.repeat(3)));
  await expect(box(page)).toBeFocused();

  // As on iOS: the keyboard covers the page, and only the visual viewport says so.
  await page.evaluate(() => {
    Object.defineProperties(visualViewport, { height: { value: 300 }, offsetTop: { value: 40 } });
    visualViewport.dispatchEvent(new Event('resize'));
  });
  const [field, pane] = [await box(page).boundingBox(), await terminal.element.boundingBox()];
  expect(field.y + field.height).toBeLessThanOrEqual(340);
  expect(pane.y).toBeGreaterThanOrEqual(40);
  await terminal.expect('rows').toBeLessThan(12);
});

test('suggestions and corrections neither double nor scramble text, in the terminal or the box', async ({
  page,
  phone,
  start,
}) => {
  const terminal = await open(page, await start(`stty iutf8; ${NUMBER_LINES}`));
  async function write() {
    await phone.compose(['t', 'te', 'teh']);
    await phone.commit('the');
    await phone.commit(' ');
    await phone.compose(['c', 'ca']);
    await phone.commit('cat');
    await phone.compose(['cat', 'ca', 'car'], { replacementStart: 4, replacementEnd: 7 });
    await phone.commit('cart ');
    await phone.compose(['ni', 'ni hao']);
    await phone.commit('你好');
    await page.keyboard.type(' A');
    await phone.compose(['n', 'nd']);
  }
  await terminal.element.tap();
  await write();
  await tap(page, 'Enter');
  await terminal.shows('1:the cart 你好 And');

  await box(page).tap();
  await write();
  await tap(page, 'Send');
  await terminal.expect('all').toBe('ready\n1:the cart 你好 And\n2:the cart 你好 And');
  await expect(box(page)).toHaveValue('');
  await expect(box(page)).toBeFocused();
});

test('a finger scrolls, flicks, selects and pinches, also in a full-screen program', async ({
  page,
  phone,
  drover,
  start,
}) => {
  const session = await start(String.raw`seq -f 'row %g of/many end' 2000; echo ready; read
    printf '\e[?1049h\e[H'; stty -icanon -echo; printf pager:; head -c 6 | cat -v; printf '\e[?1000h\e[?1006h mouse:'; cat -v`);
  const terminal = await open(page, session);
  await terminal.expect('all').toContain('row 1 of');
  const middle = { x: 160, y: 150 };
  await phone.drag(middle, { x: 0, y: 120 });
  await terminal.expect('scrolledUp').toBeGreaterThan(3);
  const { scrolledUp, view } = await terminal.read();
  expect(scrolledUp).toBeLessThan(9);

  const selection = () =>
    expect.poll(() => terminal.element.evaluate(({ terminal }) => terminal.getSelection()));
  await phone.hold(await terminal.cell(11, 2), async () => {
    await selection().toBe('of/many');
    await phone.touch('touchMove', [await terminal.cell(7, 3)]);
  });
  await tap(page, 'Copy');
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toBe(`of/many end\n${view.split('\n')[3].slice(0, 8)}`);

  await phone.drag(middle, { x: 0, y: 120 }, { flick: true });
  await terminal.expect('scrolledUp').toBeGreaterThan(scrolledUp * 4);
  await expect(terminal.element.locator('textarea')).not.toBeFocused();

  const fingers = (apart) => [-1, 1].map((side) => ({ x: 160 + (side * apart) / 2, y: 150 }));
  await phone.touch('touchStart', fingers(140));
  for (const apart of [100, 120]) await phone.touch('touchMove', fingers(apart));
  await phone.touch('touchEnd');
  await terminal.expect('fontSize').toBe(12);
  expect(await page.evaluate(() => [visualViewport.scale, scrollY])).toEqual([1, 0]);

  await tap(page, 'Enter');
  await terminal.shows('pager:');
  await phone.drag(middle, { x: 0, y: 60 });
  await terminal.shows('pager:^[[A^[[A mouse:');
  await phone.drag(middle, { x: 0, y: -60 });
  await drover.sees(session.id, '^[[<65;');
  await phone.hold(await terminal.cell(1, 0), () => selection().toMatch(/^pager:/));
  expect(await drover.screen(session.id)).not.toContain('<0;');
});

test('a waiting agent is found and answered by touch, and text never answers it unasked', async ({
  page,
  drover,
  start,
}) => {
  const [other, agent] = [await start('echo ready; cat'), await askingAgent(drover, start)];
  await start('cat');
  const terminal = await open(page, other);
  await tap(page, 'Switch session, 1 needing you');
  await dialog(page).getByRole('link').first().tap();
  await expect(page).toHaveURL(`/sessions/${agent.id}`);
  await terminal.shows('Delete a.txt?');
  await expect(region(page, 'Question')).toBeVisible();

  await send(page, '2');
  await expect(unsent(page).getByRole('alert')).toContainText('waiting for an answer');
  await expectFitsPhone(page);
  await expectAccessible(page);
  await tap(page, '3 No');
  await terminal.shows('[3]\nDelete b.txt?');
  await drover.becomes(agent.id, { activity: 'waiting' });
  const { activityAt } = await drover.get(agent.id);
  await expect(region(page, 'Question')).toHaveAttribute('data-since', activityAt);
  await tap(page, 'Send as answer');
  await terminal.expect('all').toMatch(/^\[3\]\[2\]$/);
  await expect(unsent(page)).toBeHidden();
});

test('Yes and No press Enter for a line prompt, and not for one that takes a single key', async ({
  page,
  start,
}) => {
  const ask = (name, flags) =>
    String.raw`printf '\e]9;${name}?\a'; read ${flags} -p '${name}? [y/N] ' ${name}`;
  const terminal = await open(
    page,
    await start(`${ask('one', '')}; ${ask('two', '-n1')}; echo; read rest; echo "$one$two$rest."; cat`),
    'one?',
  );
  await tap(page, 'Yes');
  await expect(region(page, 'Question')).toContainText('two? [y/N]');
  await tap(page, 'No');
  await terminal.shows('two? [y/N] n');
  await send(page, '-last');
  await terminal.shows('yn-last.');
});

test('a frozen page whose traffic was dropped catches up, with no gaps or repeats', async ({
  page,
  phone,
  link,
  drover,
  start,
}) => {
  const session = await start('stty -echo; seq 100; while read from to; do seq $from $to; done');
  const sockets = [];
  page.on('websocket', (socket) => sockets.push(socket));
  const terminal = await open(page, session, '100', link.url);
  // With long timers stopped, waiting for the probe to time out would never end.
  await page.evaluate(() => {
    const { setTimeout: original } = window;
    window.setTimeout = (task, ms, ...rest) => original(task, ms >= 3000 ? 2 ** 30 : ms, ...rest);
  });

  for (const [sleep, from, to] of [
    ['freeze', 101, 2000],
    ['hide', 2001, 3000],
  ]) {
    await phone[sleep]();
    link.cut();
    await drover.api.call('sessions.input', { id: session.id, text: `${from} ${to}\r` });
    await drover.api.call('sessions.update', { id: session.id, name: `Up to ${to}` });
    await drover.sees(session.id, String(to));
    link.mend();
    await phone.wake();
    await terminal.expect('all').toBe(Array.from({ length: to }, (_, index) => index + 1).join('\n'));
    await expect(region(page, `Session Up to ${to}`)).toBeVisible();
  }

  // A connection that is alive is kept: it answers the probe, and carries the next key.
  const current = sockets.at(-1);
  const frame = (event, pattern) => current.waitForEvent(event, ({ payload }) => pattern.test(payload));
  link.stall();
  await phone.hide();
  await Promise.all([frame('framereceived', /^43\d+\[\]$/), phone.wake()]);
  link.mend();
  await Promise.all([frame('framesent', /terminal:input/), tap(page, 'Tab')]);

  // The dead connection no longer counts as another viewer.
  const { rows } = await terminal.read();
  await tap(page, 'More keys');
  await terminal.expect('rows').toBeLessThan(rows);
});

test('text sent offline is kept, can be changed, survives a reload and is typed once @extra', async ({
  page,
  drover,
  start,
}) => {
  let online = true;
  const sockets = [];
  await page.routeWebSocket(/socket\.io/, (socket) =>
    online ? sockets.push(socket) && socket.connectToServer() : socket.close(),
  );
  await page.route(/socket\.io/, (route) => route.abort());
  const session = await start(NUMBER_LINES);
  const terminal = await open(page, session);
  online = false;
  await sockets[0].close();
  await expect(terminal.element).toHaveAttribute('data-link', 'offline');

  for (const text of ['first', 'never', 'secnod']) await send(page, text);
  await button(unsent(page), 'Cancel the message').nth(1).tap();
  await button(unsent(page), 'Edit the message').nth(1).tap();
  await expect(box(page)).toHaveValue('secnod');
  await send(page, 'second');
  await box(page).fill('a draft');
  await page.reload();
  await expect(unsent(page).getByRole('listitem')).toHaveText([/^first/, /^second/]);
  await expect(box(page)).toHaveValue('a draft');

  // The first request gets through, and its answer is lost.
  const ids = [];
  await page.route('**/prompt', async (route) => {
    if (ids.push(route.request().postDataJSON().messageId) > 1) return route.continue();
    await route.fetch();
    await route.abort();
  });
  online = true;
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await terminal.expect('all').toBe('ready\n1:first\n2:second');
  expect(ids).toEqual([ids[0], ids[0], expect.not.stringContaining(ids[0])]);

  await box(page).fill('é'.repeat(70_000));
  await tap(page, 'Send');
  await expect(page.getByText('A message can be 120 KB at most.')).toBeVisible();
  await drover.api.call('sessions.kill', { id: session.id });
  await expect(button(page, 'Esc')).toBeHidden();
  expect(await box(page).inputValue()).toHaveLength(70_000);
});

test('quick replies are edited and sent, and a picture’s path lands in the box', async ({
  page,
  drover,
  start,
}) => {
  const before = await drover.api.call('preferences.get', {});
  const terminal = await open(page, await start(NUMBER_LINES));
  await tap(page, 'Quick replies', 'Edit', 'Remove quick reply 1', 'Add');
  await page.keyboard.insertText('Ship <b>it</b>');
  await expectFitsPhone(page);
  await tap(page, 'Save', 'Ship <b>it</b>');
  await terminal.shows('1:Ship <b>it</b>');
  expect((await drover.api.call('preferences.get', {})).quickReplies).toEqual([
    ...before.quickReplies.slice(1),
    'Ship <b>it</b>',
  ]);
  await drover.api.call('preferences.update', before);

  await box(page).fill('See');
  const chooser = page.waitForEvent('filechooser');
  await tap(page, 'Attach', 'Camera');
  await (
    await chooser
  ).setFiles({ name: 'photo.jpg', mimeType: 'image/jpeg', buffer: Buffer.from('pixels') });
  await expect(box(page)).toHaveValue(/^See \/\S+photo\.jpg $/);
  expect(readFileSync((await box(page).inputValue()).split(' ')[1], 'utf8')).toBe('pixels');
});

test('someone who may only watch reads a wide terminal wrapped, and changes nothing', async ({
  page,
  phone,
  drover,
  start,
}) => {
  const line = `ready ${'and so on '.repeat(20)}end`;
  const session = await start(`echo ${line}; cat`);
  await withRole(drover, 'viewer', async () => {
    const terminal = await open(page, session);
    await phone.drag({ x: 250, y: 300 }, { x: -150, y: 0 });
    await expect.poll(() => terminal.element.evaluate((pane) => pane.scrollLeft)).toBeGreaterThan(100);
    await tap(page, 'Wrap');
    await expect(region(page, 'Wrapped text')).toHaveText(line);
    await expect(box(page)).toBeHidden();
    await expect(button(page, 'Esc')).toBeHidden();
    await expectFitsPhone(page);
    await expectAccessible(page);
  });
  await drover.api.call('sessions.input', { id: session.id, text: 'later' });
  await expect(region(page, 'Wrapped text')).toContainText('later');
  expect((await drover.api.call('sessions.screen', { id: session.id })).cols).toBe(120);
});
