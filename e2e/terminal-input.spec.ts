import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { declareAgents, expect, test } from './pages/fixtures';
import { button, shortcut } from './pages/steps';
import { TerminalPane } from './pages/terminal';

/** Shows every byte that it gets. */
const ECHO_RAW = 'stty raw -echo; printf ready; cat -v';
const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const clipboardOf = (page) => expect.poll(() => page.evaluate(() => navigator.clipboard.readText()));

test('a 2 MB paste reaches a program that reads late, byte for byte', async ({ page, project, start }) => {
  const text = randomBytes(1_000_000).toString('hex');
  const session = await start(
    'stty raw -echo; printf ready; until [ -e go ]; do sleep 0.1; done; head -c 2000000 > out; printf done; cat',
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.shows('ready');
  await terminal.paste(text);
  project.write('go', '');
  await terminal.shows('done');
  expect(sha256(readFileSync(join(project.path, 'out')))).toBe(sha256(text));
  await terminal.live();
});

test('a query gets one answer, with no viewer, with two, and across reloads', async ({
  page,
  context,
  drover,
  start,
}) => {
  const ask = String.raw`printf '\033[c\033[6n\033]11;?\007'`;
  const session = await start(
    `stty raw -echo; ${ask}; { until [ -e again ]; do sleep 0.1; done; ${ask}; } & cat -v`,
  );
  const answers = async () => {
    const text = (await drover.api.call('sessions.screen', { id: session.id })).lines.join('');
    return [/\^\[\[\?[\d;]+c/g, /\^\[\[\d+;\d+R/g, /\^\[\]11;rgb/g].map(
      (answer) => text.match(answer)?.length,
    );
  };
  await expect.poll(answers).toEqual([1, 1, 1]);

  const first = await TerminalPane.open(page, session);
  const second = await TerminalPane.open(await context.newPage(), session);
  await drover.api.call('sessions.create', { workspaceId: session.workspaceId, command: ['touch', 'again'] });
  await expect.poll(answers).toEqual([2, 2, 2]);
  await first.reload();
  // Each viewer's input arrives in order, so any answer of its own would be there before these.
  await first.run('one');
  await second.shows('one');
  await second.run('two');
  await first.shows('two');
  expect(await answers()).toEqual([2, 2, 2]);
});

test('the alternate screen, mouse and bracketed paste survive a reload', async ({ page, start }) => {
  const session = await start(
    String.raw`printf '\033[?1049h\033[?1000h\033[?1006h\033[?2004h'; seq 50000; ${ECHO_RAW}`,
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.shows('ready');
  await terminal.reload();
  await terminal.expect('buffer').toBe('alternate');
  const { x, y } = await terminal.cell(4, 2);
  await page.mouse.click(x, y);
  await terminal.paste('pasted\x1b[201~');
  // The escape inside the paste arrives as ␛, which `cat -v` writes as M-bM-^PM-^[.
  await terminal.shows('ready^[[<0;5;3M^[[<0;5;3m^[[200~pastedM-bM-^PM-^[[201~^[[201~');
});

test('Shift+Enter is a new line, and the keys that terminals need get through', async ({ page, start }) => {
  const terminal = await TerminalPane.open(
    page,
    await start('stty raw -echo; printf ready; head -c 8 | od -An -tx1; cat'),
  );
  await terminal.shows('ready');
  for (const key of [
    'Shift+Enter',
    'Enter',
    'Control+k',
    'Control+b',
    'Control+f',
    'Control+c',
    'Control+d',
    'Control+v',
  ]) {
    await page.keyboard.press(key);
  }
  await terminal.shows('0a 0d 0b 02 06 03 04 16');
});

test("Shift+Enter sends an agent's own sequence", async ({ page, drover, start }) => {
  declareAgents(drover, `[agents.echo]\ncommand = ["sh", "-c", "${ECHO_RAW}"]\nshiftEnter = "\\u001b\\r"`);
  const terminal = await TerminalPane.open(page, await start({ agent: 'echo' }));
  await terminal.shows('ready');
  await expect(page.getByText('shop · echo')).toBeVisible();
  await page.keyboard.press('Shift+Enter');
  await terminal.shows('ready^[^M');
});

test('a program can set the clipboard, and never read it', async ({ page, start }) => {
  const copy = Buffer.from('héllo 世界').toString('base64');
  const session = await start(
    String.raw`read line; stty raw -echo; printf '\033]52;c;${copy}\007\033]52;c;?\007ready'; cat -v`,
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.run('');
  await clipboardOf(page).toBe('héllo 世界');
  await terminal.run('end');
  await terminal.shows('readyend^M');
});

test('a pasted image and a dropped file reach the program as paths', async ({ page, start }) => {
  const terminal = await TerminalPane.open(
    page,
    await start('while read -r line; do eval "head -c 8 $line" | tail -c 7; echo; done'),
  );
  await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(4, 4);
    canvas.getContext('2d').fillRect(0, 0, 2, 2);
    await navigator.clipboard.write([new ClipboardItem({ 'image/png': await canvas.convertToBlob() })]);
  });
  await page.keyboard.press('ControlOrMeta+v');
  await terminal.shows(/png/);
  await page.keyboard.press('Enter');
  await terminal.shows(/^PNG/m);

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['-dropped'], "it's here.txt"));
    return transfer;
  });
  await terminal.element.dispatchEvent('drop', { dataTransfer });
  await terminal.shows('txt');
  await page.keyboard.press('Enter');
  await terminal.shows(/^dropped/m);
});

test('Ctrl+C copies a selection, also without the clipboard API of a secure page', async ({
  page,
  context,
  start,
}) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, 'isSecureContext', { value: false });
    Object.defineProperty(navigator, 'clipboard', { value: undefined });
  });
  const terminal = await TerminalPane.open(page, await start('echo treasure; cat'));
  await terminal.shows('treasure');
  const { x, y } = await terminal.cell(2, 0);
  await page.mouse.dblclick(x, y);
  await page.keyboard.press('ControlOrMeta+c');
  const other = await context.newPage();
  await other.goto('/api/docs');
  await clipboardOf(other).toBe('treasure');
});

test('search finds text in the scrollback', async ({ page, start }) => {
  const terminal = await TerminalPane.open(
    page,
    await start('echo Needle; seq 300; echo needle; seq 300; cat'),
  );
  await terminal.shows('300');
  await shortcut(page, 'F');
  await page.getByLabel('Find', { exact: true }).fill('needle');
  await expect(page.getByRole('search')).toContainText('2 of 2');
  await page.keyboard.press('Enter');
  await terminal.shows('Needle');
  await button(page, 'Match case').click();
  await expect(page.getByRole('search')).toContainText('1 of 1');
  await page.keyboard.press('Escape');
  await page.keyboard.type('back');
  await terminal.shows('back');
});

test('web links open in a new tab, and other links do not', async ({ page, context, drover, start }) => {
  const link = (address, text) => String.raw`\033]8;;${address}\007${text}\033]8;;\007\n`;
  const docs = `${drover.url}/api/docs`;
  const session = await start(
    `printf '${link('javascript:alert(1)', 'script')}${link(`${docs}?named`, 'named')}${docs}?plain\\n'; cat`,
  );
  const terminal = await TerminalPane.open(page, session);
  await terminal.shows('plain');
  for (const row of [0, 1, 2]) {
    const { x, y } = await terminal.cell(2, row);
    await page.mouse.move(x, y);
    if (row > 0) await expect(page.locator('.xterm-cursor-pointer')).toBeVisible();
    await page.mouse.click(x, y);
    await expect.poll(() => context.pages().length).toBe(row + 1);
  }
  await expect
    .poll(() =>
      context
        .pages()
        .slice(1)
        .map((tab) => tab.url()),
    )
    .toEqual([`${docs}?named`, `${docs}?plain`]);
});
