import { existsSync, mkdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { LIMITS } from '../lib/limits';
import { expectAccessible } from './pages/axe';
import { expect, test as base } from './pages/fixtures';
import { button, chooseFromMenu, dialog, PHONE, region } from './pages/steps';
import { ODD_NAMES, pathsIn, unpack, workspaceWith } from './support/files';

const test = base.extend({
  /** Makes a workspace with these files, and shows its Files page. */
  visit: ({ drover, page }, use) =>
    use(async (files, path = '', on = page) => {
      const workspace = await workspaceWith(drover, files);
      await on.goto(`/workspaces/${workspace.id}/files?path=${encodeURIComponent(path)}`);
      return workspace;
    }),
});

const tree = (page) => page.getByRole('tree', { name: 'Files' });
const row = (page, name) => tree(page).getByRole('treeitem', { name, exact: true });
const editor = (page) => page.getByRole('textbox', { name: /^Text of / });
const selection = (page) => page.evaluate(() => String(getSelection()));
const opened = (page) => new URL(page.url()).searchParams.get('path');

async function append(page, text) {
  await editor(page).press('ControlOrMeta+End');
  await page.keyboard.insertText(text);
  await expect(page.getByRole('img', { name: 'Unsaved' })).toBeVisible();
}

async function save(page) {
  await page.keyboard.press('ControlOrMeta+s');
  await expect(page.getByRole('img', { name: 'Unsaved' })).toBeHidden();
}

async function chooseForRow(page, name, item) {
  await row(page, name).click({ button: 'right' });
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

async function givePath(page, path) {
  await dialog(page).getByLabel('Path').fill(path);
  await page.keyboard.press('Enter');
}

async function pick(page, ask, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), ask()]);
  await chooser.setFiles(files);
}

async function downloaded(page, ask) {
  const [download] = await Promise.all([page.waitForEvent('download'), ask()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** A drag from the system's file manager, which unlike a made-up event can carry folders. */
async function drop(page, target, files) {
  const { x, y } = await target.boundingBox();
  const drag = { x: x + 40, y: y + 10, data: { items: [], files, dragOperationsMask: 1 } };
  const browser = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await browser.send('Input.dispatchDragEvent', { type, ...drag });
}

test('a file is reached through the tree, by its name and by its text', async ({ page, visit }) => {
  const listed = new Set();
  page.on('request', (request) => {
    const { pathname, searchParams } = new URL(request.url());
    if (/^\/api\/.*\/files$/.test(pathname)) listed.add(searchParams.get('path'));
  });
  await visit({
    '.gitignore': 'dist\n',
    'dist/out.js': 'total\n',
    'src/cart/price.ts': '// Prices.\nexport const total = 1;\n',
    'src/main.ts': 'one\ntwo\nthree\n',
  });
  await expect(row(page, 'dist, ignored')).toBeVisible();
  await tree(page).press('s');
  await page.keyboard.press('ArrowRight');
  await expect(row(page, 'main.ts')).toBeVisible();
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(editor(page)).toContainText('three');
  expect([...listed]).toEqual([null, 'src']);

  await page.keyboard.press('ControlOrMeta+p');
  await dialog(page).getByRole('combobox').fill('prce:2');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Ln 2, Col 1')).toBeVisible();
  await expect(editor(page)).toBeFocused();
  await expect(row(page, 'price.ts')).toHaveAttribute('aria-selected', 'true');
  await page.goBack();
  await expect(editor(page)).toContainText('three');

  await button(page, 'Search in files').click();
  await page.getByLabel('Text to find').fill('TOTAL');
  await expect(page.getByText('1 line in 1 file.')).toBeVisible();
  await page.getByRole('group', { name: 'src/cart/price.ts' }).getByRole('button').click();
  await expect.poll(() => selection(page)).toBe('total');
  await expectAccessible(page);
  await button(page, 'Regular expression').click();
  await page.getByLabel('Text to find').fill('(');
  await expect(page.getByText('This cannot be searched for')).toBeVisible();
});

test('saving keeps the encoding and the line ends', async ({ page, visit }) => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const files = { 'wide.txt': utf16('é\r\n'), 'old.txt': Buffer.from('café\n', 'latin1') };
  const { onDisk, read } = await visit(files, 'wide.txt');
  await append(page, 'a\nb');
  await save(page);
  expect(readFileSync(onDisk('wide.txt'))).toEqual(utf16('é\r\na\r\nb'));

  await row(page, 'old.txt').click();
  await expect(editor(page)).toHaveText('café');
  await page.getByLabel('Code page').selectOption('windows-1251');
  await expect(editor(page)).toHaveText('cafй');
  await append(page, 'ж');
  await save(page);
  expect(readFileSync(onDisk('old.txt'), 'latin1')).toBe('caf\xe9\n\xe6');
  await append(page, '羊');
  await button(page, 'Save').click();
  await expect(page.getByText('line 2: windows-1251 text cannot hold 羊')).toBeVisible();
  await button(page, 'Save as UTF-8').click();
  await expect.poll(() => read('old.txt')).toBe('cafй\nж羊');
  await expect(editor(page)).toHaveText('cafйж羊');
});

test('edits outlive the tab, and never replace a newer file unasked @extra', async ({
  page,
  context,
  visit,
}) => {
  const { write, read, onDisk } = await visit({ 'a.txt': 'one\n' }, 'a.txt');
  await expect(editor(page)).toHaveText('one');
  const other = await context.newPage();
  await other.goto(page.url());
  await expect(editor(other)).toHaveText('one');
  await append(other, 'mine');
  await expect(editor(page)).toHaveText('onemine');
  await other.close();
  await page.reload();
  await expect(editor(page)).toHaveText('onemine');

  write('a.txt', 'theirs\n');
  await page.keyboard.press('ControlOrMeta+s');
  await button(page, 'Compare').click();
  await expect(dialog(page)).toContainText('- theirs');
  expect(read('a.txt')).toBe('theirs\n');
  await button(dialog(page), 'Close').click();
  await button(page, 'Discard my edits').click();
  await expect(editor(page)).toHaveText('theirs');
  await button(page, 'Undo').click();
  await button(page, 'Overwrite').click();
  await expect(region(page, 'Unsaved files')).toBeHidden();
  expect(read('a.txt')).toBe('one\nmine');

  await append(page, '!');
  await button(page, 'Close the file').click();
  rmSync(onDisk('a.txt'));
  await page.reload();
  await button(region(page, 'Unsaved files'), 'a.txt').click();
  await button(page, 'Save it again').click();
  await expect(region(page, 'Unsaved files')).toBeHidden();
  expect(read('a.txt')).toBe('one\nmine!');
  write('a.txt', 'followed\n');
  await expect(editor(page)).toHaveText('followed');
});

test('create, rename, delete and undo carry unsaved edits along', async ({ page, visit }) => {
  const { dir, read } = await visit({ 'taken.txt': 'kept' });
  await button(page, 'New file').click();
  await givePath(page, 'taken.txt');
  await expect(dialog(page)).toContainText('taken.txt exists already.');
  await givePath(page, 'notes/plan.txt');
  await expect(editor(page)).toBeFocused();
  await append(page, 'draft');

  await chooseForRow(page, 'notes', 'Rename or move');
  await givePath(page, 'docs');
  await expect.poll(() => opened(page)).toBe('docs/plan.txt');
  await expect(editor(page)).toHaveText('draft');

  await chooseForRow(page, 'docs', 'Delete');
  await expect(page.getByText('No file is open')).toBeVisible();
  expect(pathsIn(dir)).toEqual(['taken.txt']);
  await button(page, 'Undo').click();
  await row(page, 'plan.txt, unsaved').click();
  await expect(editor(page)).toHaveText('draft');
  await save(page);
  expect([read('docs/plan.txt'), read('taken.txt')]).toEqual(['draft', 'kept']);
});

test('files and folders go up by button and by drop, and come down again', async ({
  page,
  visit,
  drover,
}) => {
  const { dir, read } = await visit({ '.gitignore': '*.log\n', 'a.txt': 'old', 'in/x.log': 'noise' });
  const local = (path, content = path) => drover.write(join('device', path), content);
  const two = [local('a.txt', 'new'), local('b.txt')];
  const askForFiles = () => button(page, 'Upload files').click();
  await expect(row(page, 'a.txt')).toBeVisible();
  await pick(page, askForFiles, two);
  await button(dialog(page), 'Upload only the rest').click();
  await expect(row(page, 'b.txt')).toBeVisible();
  expect(read('a.txt')).toBe('old');
  await pick(page, askForFiles, two);
  await button(dialog(page), 'Replace').click();
  await expect(page.getByText('Uploaded 2 files')).toBeVisible();
  expect(read('a.txt')).toBe('new');

  local('pack/.git/config');
  const folder = dirname(dirname(local('pack/deep/c.txt')));
  mkdirSync(join(folder, 'empty'));
  await pick(page, () => chooseFromMenu(page, 'Workspace files', 'Upload a folder'), folder);
  await expect(row(page, 'pack')).toBeVisible();
  expect(pathsIn(join(dir, 'pack'))).toEqual(['deep', 'deep/c.txt']);
  await drop(page, row(page, 'in'), [folder]);
  await expect.poll(() => existsSync(join(dir, 'in/pack/empty'))).toBe(true);

  const file = await downloaded(page, () => chooseForRow(page, 'a.txt', 'Download'));
  expect([file.name, String(file.bytes)]).toEqual(['a.txt', 'new']);
  const part = await downloaded(page, () => chooseForRow(page, 'in', 'Download folder'));
  const inside = ['in', 'in/pack', 'in/pack/deep', 'in/pack/deep/c.txt', 'in/pack/empty'];
  expect(pathsIn(unpack(drover, part.bytes))).toEqual(inside);
  const all = await downloaded(page, () =>
    chooseFromMenu(page, 'Workspace files', 'Download with ignored files'),
  );
  expect(all.name).toBe('shop.tar.gz');
  expect(pathsIn(join(unpack(drover, all.bytes), 'shop'))).toEqual(pathsIn(dir));
});

test('an upload shows its progress, and leaves nothing if cancelled or too large', async ({
  page,
  visit,
  drover,
}) => {
  const { dir } = await visit({});
  const big = drover.write('device/big.bin', '');
  const upload = () => pick(page, () => button(page, 'Upload files').click(), big);
  await expect(page.getByText('No files yet')).toBeVisible();
  truncateSync(big, LIMITS.uploadFileBytes + 1);
  await upload();
  await expect(page.getByText('big.bin is over 500 MB')).toBeVisible();

  // Hours' worth at this speed, so it cannot end before it is cancelled.
  truncateSync(big, LIMITS.uploadFileBytes);
  const browser = await page.context().newCDPSession(page);
  const link = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 100_000 };
  await browser.send('Network.enable');
  await browser.send('Network.emulateNetworkConditions', link);
  await upload();
  await expect(page.getByRole('progressbar', { name: 'Uploading big.bin' })).toBeVisible();
  await expect(page.getByText(/^[1-9][\d.]* [KM]B of 500 MB$/)).toBeVisible();
  await button(page, 'Cancel upload').click();
  await expect(page.getByText('Upload cancelled')).toBeVisible();
  expect(pathsIn(dir)).toEqual([]);
});

test('previews show images and Markdown, and nothing in a file runs', async ({ page, visit }) => {
  const script = '<script>localStorage.ran = 1</script>';
  const { id } = await visit(
    {
      'docs/README.MD': `\ufeff# Guide\r\n\r\n${script}\r\n\r\n![Logo](../logo.svg) ![Far](https://example.invalid/a.png) [bad](javascript:localStorage.ran=1) [the logo](../logo.svg) [folder](./)\r\n`,
      'logo.svg': `<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20">${script}</svg>`,
      'page.html': script,
      'deep.md': `${'>'.repeat(5000)} quoted`,
    },
    'docs/README.MD',
  );
  const article = page.getByRole('article');
  await expect(article.getByRole('heading', { name: 'Guide' })).toBeVisible();
  await expect(article).toContainText(script);
  await expect(article.locator('img')).toHaveJSProperty('naturalWidth', 30);
  await expect(article.getByRole('link')).toHaveText(['the logo', 'folder']);
  await article.getByRole('link', { name: 'folder' }).click();
  await expect(button(page, 'Show it in the tree')).toBeVisible();
  await page.goBack();
  await article.getByRole('link', { name: 'the logo' }).click();
  await expect(page.getByText('30 × 20')).toBeVisible();
  await row(page, 'deep.md').click();
  await expect(page.getByText('too deeply nested to preview')).toBeVisible();
  await row(page, 'page.html').click();
  await expect(editor(page)).toHaveText(script);
  for (const address of ['image?path=logo.svg', 'download?path=page.html']) {
    const go = () => page.evaluate((to) => location.assign(to), `/api/v1/workspaces/${id}/files/${address}`);
    expect(String((await downloaded(page, go)).bytes)).toContain(script);
  }
  expect(await page.evaluate(() => localStorage.ran)).toBeUndefined();
});

test('a file opens whatever its name', async ({ page, visit }) => {
  const names = [...ODD_NAMES, '<img src=x>'];
  await visit(Object.fromEntries(names.map((name, index) => [name, `text ${index}`])));
  const rows = tree(page).getByRole('treeitem');
  await expect(rows).toHaveCount(names.length);
  const seen = [];
  for (const each of await rows.all()) {
    await each.click();
    await expect(each).toHaveAttribute('aria-selected', 'true');
    seen.push(opened(page));
    await expect(editor(page)).toHaveText(`text ${names.indexOf(opened(page))}`);
  }
  expect(seen.sort()).toEqual(names.sort());
});

test('a phone shows one pane at a time, and keeps its place in a long folder', async ({ newPage, visit }) => {
  const page = await newPage(PHONE);
  const files = Array.from({ length: 300 }, (_, index) => [
    `${index}.md`,
    `# Note\n\n- [x] ${'long '.repeat(99)}`,
  ]);
  await visit(Object.fromEntries(files), '', page);
  await tree(page).press('End');
  await row(page, '295.md').tap();
  await expect(page.getByRole('heading', { name: 'Note' })).toBeVisible();
  await expect(tree(page)).toBeHidden();
  await expectAccessible(page);
  await button(page, 'Edit').tap();
  await expect(editor(page)).toBeVisible();
  expect((await editor(page).boundingBox()).width).toBeLessThan(PHONE.viewport.width);
  await button(page, 'Back to the files').tap();
  await expect(row(page, '295.md')).toBeInViewport();
  expect(await tree(page).getByRole('treeitem').count()).toBeLessThan(60);
});
