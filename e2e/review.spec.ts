import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';
import { expectAccessible } from './pages/axe';
import { expect, test } from './pages/fixtures';
import { branchOff, commentBox, commentOn, diffOf, diffs } from './pages/review';
import { button, chooseFromMenu, dialog, PHONE, region } from './pages/steps';
import { workspaceWith } from './support/files';

const code = (length, name = 'value') =>
  Array.from({ length }, (_, at) => `const ${name}${at + 1} = ${at + 1};\n`).join('');
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7', 'base64');
const fileList = (page) => page.getByRole('list', { name: 'Changed files' });
const compare = (page, label) => page.getByLabel('Compare', { exact: true }).selectOption({ label });
const undo = (page, said) => button(page.getByRole('listitem').filter({ hasText: said }), 'Undo').click();

test('every kind of change reads well, unified and split', async ({ page, drover }) => {
  const work = await branchOff(drover, {
    'a.ts': code(60),
    'before.txt': code(9, 'moved'),
    'dos.txt': 'same\r\n',
    'pic.gif': PIXEL,
    'run.sh': 'true\n',
  });
  const odd = 'z <b>"#?%\n.txt';
  work.git('mv', 'before.txt', 'renamed.txt');
  chmodSync(join(work.dir, 'run.sh'), 0o755);
  work.write({
    'a.ts': code(60).replace('value30 = 30', 'value30 = 99'),
    'data.bin': Buffer.from([0, 1, 2]),
    'dos.txt': 'same\n',
    'huge.txt': 'x\n'.repeat(100_001),
    'pic.gif': Buffer.concat([PIXEL, Buffer.from([0])]),
    [odd]: `<img src=x>${'y'.repeat(5000)}\n`,
  });
  await page.goto(work.address);
  const source = diffOf(page, 'a.ts');
  await expect(source.locator('mark')).toHaveText(['30', '99']);
  await expect(source.getByText('const', { exact: true }).first()).toHaveCSS('color', 'rgb(122, 53, 194)');
  await button(source, 'Show more lines above').click();
  await expect(source.getByText('value7 =')).toBeVisible();
  await expect(button(source, '6 hidden lines')).toBeVisible();
  await expectAccessible(page);

  await button(page, 'Show side by side').click();
  await page.reload();
  await expect(source.locator('[data-index]:has(mark) [data-side]')).toHaveText([/= 30;/, /= 99;/]);

  for (const [path, text] of [
    ['data.bin', 'Binary file (3 B).'],
    ['dos.txt', 'sameCRLF'],
    ['huge.txt', 'Too large to show'],
    ['pic.gif', /Before · 1 × 1.*After · 1 × 1/],
    ['renamed.txt', /before.txt → .*Renamed, with the same content/],
    ['run.sh', 'plain → executable'],
    [odd.replace('\n', '␊'), /<img src=x>y+4,011 more characters/],
  ]) {
    await page.keyboard.press('j');
    await expect(diffOf(page, path)).toContainText(text);
    await expect(fileList(page).locator('[aria-current=true]')).toContainText(path);
  }
  await page.reload();
  await expect(fileList(page).locator('[aria-current=true]')).toContainText('z <b>');

  await fileList(page).getByText('a.ts').click();
  await expect(source.locator('mark')).toHaveCount(2);
  await page.keyboard.press('v');
  await expect(page.getByText('1 of 8 files viewed')).toBeVisible();
  await expect(source.locator('mark')).toHaveCount(0);
  await expect
    .poll(async () => (await drover.api.call('changes.list', { id: work.id })).files[0].viewed)
    .toBe(true);
  work.write({ 'a.ts': code(61) });
  await expect(page.getByText('0 of 8 files viewed')).toBeVisible();
});

test('a live update keeps the place and the comment being typed, in a diff of 20,000 lines @extra', async ({
  page,
  drover,
}) => {
  const work = await branchOff(drover, { 'README.md': '# shop\n' });
  work.write({ 'big.ts': code(20_000) });
  await page.goto(work.address);
  const big = diffOf(page, 'big.ts');
  await expect(big.getByText('value1 =')).toBeVisible();
  await diffs(page).evaluate((list) => list.scrollTo(0, 10_000 * 20));
  await button(big, 'Comment on line 10010').click();
  await page.keyboard.type('Half a th');
  expect(await page.locator('.diff-line').count()).toBeLessThan(200);
  const { y } = await commentBox(page).boundingBox();

  work.write({ 'a.ts': code(50), 'big.ts': code(300, 'early') + code(20_000) });
  await expect(button(big, 'Comment on line 10310')).toBeInViewport();
  expect((await commentBox(page).boundingBox()).y).toBeCloseTo(y, -0.5);
  await page.keyboard.type('ought');
  await expect(commentBox(page)).toHaveValue('Half a thought');

  await page.reload();
  await expect(commentBox(page)).toHaveValue('Half a thought');
  await commentBox(page).press('ControlOrMeta+Enter');
  await expect(button(page, 'Send 1 comment')).toBeVisible();
  expect((await drover.api.call('comments.list', { id: work.id })).items).toMatchObject([
    { line: 10_310, quote: 'const value10010 = 10010;', text: 'Half a thought' },
  ]);
});

test('comments are written by keyboard, edited, deleted, and outlive their line @extra', async ({
  page,
  drover,
}) => {
  const work = await branchOff(drover, { 'a.ts': code(3) });
  work.write({ 'a.ts': `${code(3)}one();\ntwo();\n` });
  await page.goto(work.address);
  const file = diffOf(page, 'a.ts');
  await expect(button(file, 'Comment on line 5')).toBeVisible();
  for (const key of ['c', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await page.keyboard.type('just <b>kidding</b>');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(file.getByRole('article')).toContainText('just <b>kidding</b>');
  await expect(button(file, 'Comment on line 5')).toBeFocused();

  await button(file, 'Edit comment').click();
  await commentBox(page).fill('Why two?');
  await button(file, 'Save').click();
  await button(file, 'Delete comment').click();
  await expect(file.getByRole('article')).toHaveCount(0);
  await undo(page, 'Deleted the comment');
  await expect(file.getByRole('article')).toContainText('Why two?');

  work.write({ 'a.ts': code(3) });
  await expect(file).toContainText(/No changes here.*Was on line 5two\(\);.*Why two\?/);
  await button(page, 'Send 1 comment').click();
  await expect(dialog(page)).toContainText('No agent is running in this workspace.');
  await expect(page.getByLabel('Send to')).toContainText(/Start pi/i);
  await expectAccessible(page);
});

test('hunks are staged, discarded, brought back and committed, and history rolls back @extra', async ({
  page,
  drover,
}) => {
  const work = await branchOff(drover, { 'a.ts': code(40) });
  const first = code(40).replace('= 2;', '= 200;');
  const both = first.replace('= 39;', '= 390;');
  work.write({ 'a.ts': both });
  await page.goto(`${work.address}?scope=unstaged`);
  await button(page, 'Stage hunk').first().click();
  await expect(button(page, 'Stage hunk')).toHaveCount(1);
  await button(page, 'Discard hunk').click();
  await expect(page.getByText('Nothing is unstaged')).toBeVisible();
  expect(work.read('a.ts')).toBe(first);
  await undo(page, 'Discarded a hunk of a.ts');
  await expect(diffOf(page, 'a.ts')).toContainText('390');

  await page.getByLabel('Commit message').fill('Raise two');
  await page.reload();
  await button(page, 'Commit 1 staged file').click();
  await expect(page.getByLabel('Commit message')).toHaveValue('');
  expect(work.git('show', 'HEAD:a.ts')).toBe(first.trimEnd());
  await chooseFromMenu(page, 'File actions', 'Stage file');
  await compare(page, 'Staged');
  await button(page, 'Unstage hunk').click();
  await expect(page.getByText('Nothing is staged')).toBeVisible();

  await page.goto(`/workspaces/${work.id}/history`);
  await expect(region(page, 'Commits').getByRole('listitem')).toHaveText([
    /^Raise two.*Not in main$/,
    /^Start.*ago$/,
  ]);
  const discard = region(page, 'Checkpoints').getByRole('listitem').filter({ hasText: 'Discard' });
  await button(discard, 'Checkpoint actions').click();
  await page.getByRole('menuitem', { name: 'Roll back to here' }).click();
  await button(dialog(page), 'Roll back').click();
  await expect.poll(() => work.read('a.ts')).toBe(first);
  await undo(page, 'Rolled back');
  await expect.poll(() => work.read('a.ts')).toBe(both);
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Raise two' }).click();
  await expect(diffOf(page, 'a.ts').locator('mark')).toHaveText(['2', '200']);
});

test('a conflict changes nothing and is named; once resolved, the work is squashed and archived', async ({
  page,
  drover,
}) => {
  const work = await branchOff(drover, { 'price.txt': '1\n' });
  work.write({ 'price.txt': '2\n' });
  work.git('commit', '-am', 'Two');
  work.main.write({ 'price.txt': '3\n' });
  work.main.git('commit', '-am', 'Three');
  await page.goto(work.address);
  await chooseFromMenu(page, 'Git actions', 'Update from main');
  await expect(dialog(page)).toContainText('Nothing was changed');
  await expect(page.getByRole('list', { name: 'Files in conflict' })).toHaveText('price.txt');
  await expect(button(page, 'Hand to the agent')).toBeEnabled();
  await button(page, 'Cancel').click();
  expect([work.read('price.txt'), work.main.read('price.txt')]).toEqual(['2\n', '3\n']);

  expect(() => work.git('merge', 'main')).toThrow();
  await expect(page.getByText('in the middle of a merge, with conflicts in price.txt')).toBeVisible();
  work.write({ 'price.txt': '5\n' });
  work.git('commit', '-am', 'Add them up');
  work.write({ 'notes.txt': 'not committed\n' });
  await button(page, 'Merge…').click();
  await expect(dialog(page)).toContainText('1 uncommitted file');
  await page.getByLabel('Squash into one').check();
  await dialog(page).getByLabel('Commit message').fill('Charge five');
  await button(page, 'Squash and merge').click();
  await expect(dialog(page)).toContainText('Merged into main');
  expect(work.main.git('log', '--format=%s')).toBe('Charge five\nThree\nStart');
  expect([work.main.read('price.txt'), work.main.read('notes.txt')]).toEqual(['5\n', 'not committed\n']);
  await button(dialog(page), 'Archive workspace').click();
  await expect.poll(() => existsSync(work.dir)).toBe(false);
});

test('a branch is made, pushed to a new remote, pulled and offered as a pull request @extra', async ({
  page,
  drover,
}) => {
  const work = await branchOff(drover, { 'a.txt': 'a\n' });
  const remote = join(work.main.dir, '..', 'remote.git');
  mkdirSync(remote);
  drover.git(remote, 'init', '--bare');
  // GitHub is outside, so its command is played.
  const gh = `#!/bin/sh\necho "$@" > '${remote}/asked'\necho https://example.com/pull/7\n`;
  writeFileSync(join(drover.bin, 'gh'), gh, { mode: 0o755 });
  await page.goto(work.address);
  await expect(page.getByText('There is nothing here that main does not have.')).toBeVisible();

  await chooseFromMenu(page, 'Git actions', 'Branches');
  await page.getByLabel('Branch name').fill('second');
  await button(page, 'Create').click();
  await expect(page.getByText('Switched to second')).toBeVisible();
  work.git('branch', '--force', 'work', work.git('commit-tree', '-m', 'Only here', 'HEAD^{tree}'));
  await chooseFromMenu(page, 'Git actions', 'Branches');
  await button(page, 'Delete work').click();
  await expect(dialog(page)).toContainText('would lose 1 commit');
  await button(page, 'Delete anyway').click();
  await expect.poll(() => work.git('branch', '--format=%(refname:short)')).toBe('main\nsecond');
  await expect(dialog(page)).toBeHidden();

  await chooseFromMenu(page, 'Git actions', 'Remotes');
  await page.getByLabel('URL').fill(remote);
  await button(page, 'Add remote').click();
  await expect(button(page, 'Remove origin')).toBeVisible();
  await button(dialog(page), 'Close').click();
  await chooseFromMenu(page, 'Git actions', 'Push');
  await expect(page.getByText('Pushed to origin')).toBeVisible();

  work.main.git('commit', '--allow-empty', '-m', 'From elsewhere');
  work.main.git('push', remote, 'main:second');
  await chooseFromMenu(page, 'Git actions', 'Fetch');
  await expect.poll(() => work.git('rev-parse', 'origin/second')).toBe(work.main.head());
  await chooseFromMenu(page, 'Git actions', 'Pull 1 commit');
  await expect(page.getByText('Updated from origin/second')).toBeVisible();
  expect(work.git('log', '-1', '--format=%s')).toBe('From elsewhere');

  await chooseFromMenu(page, 'Git actions', 'Open a pull request');
  await page.getByLabel('Title').fill('Second try');
  await button(page, 'Push and open').click();
  await expect(page.getByRole('link', { name: 'https://example.com/pull/7' })).toBeVisible();
  expect(readFileSync(join(remote, 'asked'), 'utf8')).toContain('--title=Second try');

  await page.reload();
  await chooseFromMenu(page, 'Git actions', 'Remotes');
  await button(page, 'Remove origin').click();
  await button(dialog(page), 'Remove').click();
  await expect.poll(() => work.git('remote')).toBe('');
});

test('a new repository gets its first commit', async ({ page, drover }) => {
  const fresh = await workspaceWith(drover, { 'a.txt': 'a\n' });
  await page.goto(`/workspaces/${fresh.id}/changes`);
  await page.getByLabel('Commit message').fill('Begin');
  await button(page, 'Commit 1 file').click();
  await expect(page.getByText('Everything is committed.')).toBeVisible();
  expect(drover.git(fresh.dir, 'log', '--format=%s')).toBe('Begin');
});

test('a viewer reads diffs and comments, and is offered nothing that writes', async ({ page, drover }) => {
  const work = await branchOff(drover, { 'a.ts': code(3) });
  work.write({ 'a.ts': code(4) });
  await page.goto(work.address);
  await commentOn(diffOf(page, 'a.ts'), 4, 'Is this needed?');
  const writing = page.getByRole('button', {
    name: /^(Comment on|Edit comment|Discard|Merge…|Git actions|Send|Commit)/,
  });
  await expect(writing).not.toHaveCount(0);
  // No action changes a role yet.
  const host = readFileSync(join(drover.dataDir, 'postgres', 'postmaster.pid'), 'utf8').split('\n')[4];
  const sql = postgres({ host, username: 'drover', database: 'postgres' });
  try {
    await sql`update users set role = 'viewer'`;
    await Promise.all([page.waitForResponse('**/auth/me'), page.reload()]);
    await expect(diffOf(page, 'a.ts')).toContainText(/value4.*Is this needed\?/);
    await expect(writing).toHaveCount(0);
  } finally {
    await sql`update users set role = 'admin'`;
    await sql.end();
  }
});

test('on a phone the diff fits, and a tap on a line comments on it, and it is merged with the keyboard up', async ({
  newPage,
  drover,
}) => {
  const long = `${'deep/'.repeat(20)}${'name'.repeat(20)}.ts`;
  const work = await branchOff(drover, { 'a.ts': code(3) }, 'a-branch-whose-name-is-wider-than-a-phone');
  work.write({ 'a.ts': code(200), [long]: `wide(${'argument, '.repeat(40)});\n` });
  const page = await newPage({ ...PHONE, viewport: { width: 320, height: 568 } });
  await page.goto(work.address);
  await expect(diffOf(page, 'a.ts')).toContainText('value4');
  await expect(button(page, 'Show side by side')).toHaveCount(0);
  await button(page, 'File list').tap();
  await fileList(page).getByRole('button').last().tap();
  await diffOf(page, long).locator('.diff-code').tap();
  await commentBox(page).fill('Too wide');
  await button(page, 'Comment').tap();
  await expect(button(page, 'Send 1 comment')).toBeVisible();
  const faults = await page.evaluate(() => {
    // A line of code is its own target, and so is the label of a checkbox.
    const controls = [...document.querySelectorAll('main :is(button:not(.diff-numbers), select, label)')];
    const misfits = controls.filter(
      (each) =>
        each.checkVisibility() && (each.offsetHeight < 44 || each.getBoundingClientRect().right > innerWidth),
    );
    const wide = [...document.querySelectorAll('html, main, [aria-label=Diffs]')].filter(
      (box) => box.scrollWidth > box.clientWidth,
    );
    return [...misfits, ...wide].map((element) => element.outerHTML.slice(0, 200));
  });
  expect(faults).toEqual([]);

  expect((await button(page, 'Merge…').boundingBox()).y).toBeGreaterThan(568 / 2);
  await button(page, 'Merge…').tap();
  const target = dialog(page).getByTitle('main', { exact: true }).locator('code');
  expect(await target.evaluate((name) => name.scrollWidth - name.clientWidth)).toBe(0);
  await page.setViewportSize({ width: 320, height: 300 });
  await dialog(page).getByLabel('Commit message').fill('From the phone');
  await button(dialog(page), 'Merge').tap();
  await expect.poll(() => work.main.git('log', '--format=%s')).toContain('From the phone');
});
