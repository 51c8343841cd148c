import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectAccessible } from './pages/axe';
import { declareAgents, expect, test as base } from './pages/fixtures';
import { expectFitsPhone } from './pages/phone';
import { withRole } from './pages/role';
import { button, chooseFromMenu, dialog, PHONE, region, shortcut, sidebar } from './pages/steps';
import { TerminalPane } from './pages/terminal';

/** Writes its prompt into the README, says where it is, and stays. */
const SCRIBE = `[agents.scribe]
command = ["sh", "-c", 'echo "$1" > README.md; echo "on $(git branch --show-current)."; cat', "scribe"]
promptArgs = ["{prompt}"]
modelArgs = ["{model}"]`;
const ODD_BRANCH = `fix/<b>"#1"&50%-${'日本語'.repeat(20)}`;

const test = base.extend({
  /** Makes a workspace of the project, and waits until it is no longer being prepared. */
  workspace: ({ drover, project }, use) =>
    use(async (branch: string, files = {}) => {
      const { id, path } = await drover.api.call('workspaces.create', { projectId: project.id, branch });
      await expect
        .poll(async () => (await drover.api.call('workspaces.get', { id })).status, { intervals: [25] })
        .not.toBe('preparing');
      for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
      return { id, path };
    }),
});

const main = (page) => page.getByRole('main');
const side = (page) => page.getByRole('complementary', { name: 'Side panel' });
const rowOf = (page, name) =>
  region(page, 'Workspaces')
    .getByRole('listitem')
    .filter({ has: page.getByRole('link', { name, exact: true }) });
const branchesOf = (drover, { path }) => drover.git(path, 'branch', '--format=%(refname:short)').split('\n');

async function startScribe(page, prompt, key = 'Enter') {
  await page.getByLabel('Agent', { exact: true }).selectOption('scribe');
  await page.getByLabel('Prompt').fill(prompt);
  await expect(button(page, 'Start')).toBeEnabled();
  await page.keyboard.press(key);
}

async function pick(page, label, name) {
  await page.getByRole('button', { name: `${label}:` }).click();
  await page.getByRole('combobox', { name: 'Search for the' }).fill(name);
  await page.getByRole('listbox').getByRole('option', { name }).first().click();
}

test('agents started from Home get a workspace each, and their cards warn of a conflict', async ({
  page,
  drover,
  project,
}) => {
  declareAgents(drover, SCRIBE);
  await page.goto('/');
  await page.getByLabel('Agent', { exact: true }).selectOption('scribe');
  await page.getByLabel('Model', { exact: true }).fill('-refused');
  await startScribe(page, 'Fix the login');
  await expect(main(page).getByRole('alert')).toContainText('must not start with a dash');
  await expect(page.getByLabel('Prompt')).toHaveValue('Fix the login');
  expect(branchesOf(drover, project)).toEqual(['main']);
  expect((await drover.api.call('workspaces.list', { projectId: project.id })).items).toHaveLength(1);

  await page.getByLabel('Model', { exact: true }).clear();
  await startScribe(page, 'Fix the login', 'ControlOrMeta+Enter');
  const card = (text) => region(page, 'Live').getByRole('listitem').filter({ hasText: text });
  await expect(card('on fix-login.').getByTitle('1 file changed')).toHaveText('+1 −1');
  await startScribe(page, 'Add a logo', 'ControlOrMeta+Enter');
  await expect(card('on add-logo.').getByTitle('Would conflict with fix-login')).toBeVisible();
  await card('on fix-login.').getByTitle('Would conflict with add-logo').click();
  await expect(region(page, 'Overlaps')).toContainText(
    /add-logo would conflict in 1 file.*README.md conflict/,
  );
  expect(readFileSync(join(project.path, 'README.md'), 'utf8')).toBe('# shop\n');

  await sidebar(page).getByRole('link', { name: 'Home' }).click();
  await page.getByRole('combobox', { name: 'Workspace' }).selectOption('Project folder');
  await startScribe(page, 'Right here');
  await new TerminalPane(page).shows('on main.');
});

test('a pending session shows the log, says when setup fails, and starts once it is mended @extra', async ({
  page,
  drover,
  project,
}) => {
  declareAgents(drover, SCRIBE);
  const gate = join(project.path, 'gate');
  const wait = `until [ -s ${gate} ]; do sleep 0.05; done`;
  project.write('drover.toml', `setup = 'echo "seeding $((6 * 7))"; ${wait}; exit $(cat ${gate})'`);
  await page.goto('/');
  await startScribe(page, 'Seed it');
  await expect(page.getByRole('log')).toContainText('seeding 42');
  await expect(page.getByText('Running setup…')).toBeVisible();
  writeFileSync(gate, '3');
  await expect(page.getByRole('status').filter({ hasText: 'failed with exit code 3' })).toBeVisible();
  await expectAccessible(page);
  writeFileSync(gate, '0');
  await button(page, 'Retry').click();
  await new TerminalPane(page).shows('on seed.');

  writeFileSync(gate, '4');
  await drover.api.call('workspaces.create', { projectId: project.id, branch: 'alone' });
  await sidebar(page).getByRole('link', { name: 'Inbox 1 need you' }).click();
  await main(page).getByRole('link', { name: 'alone' }).click();
  await expect(page.getByRole('log')).toContainText('failed with exit code 4');
  await startScribe(page, 'Never mind');
  await expect(page).toHaveURL(/sessions/);
  await button(page, 'Go on as it is').click();
  await new TerminalPane(page).shows('on alone.');
});

test('a clone is untrusted until you say so, and a base that is behind its remote is flagged @extra', async ({
  page,
  drover,
}) => {
  const origin = drover.repository('elsewhere/library', { 'drover.toml': 'setup = "touch prepared"' });
  drover.git(origin, 'branch', 'topic');
  await page.goto('/');
  await button(main(page), 'Add a project').click();
  await dialog(page).getByRole('radio', { name: 'Clone' }).click();
  await page.getByLabel('Git URL').fill(`file://${origin}`);
  await expect(page.getByRole('switch', { name: 'Trust this repository' })).not.toBeChecked();
  await button(page, 'Clone repository').click();
  await sidebar(page).getByRole('link', { name: 'library' }).click();
  await expect(page.getByText('This project is not trusted.')).toBeVisible();

  const started = drover.git(origin, 'rev-parse', '--short=7', 'HEAD');
  drover.git(origin, 'commit', '--allow-empty', '--message', 'Pushed by another');
  await button(page, 'New workspace').click();
  await dialog(page).getByRole('button', { name: 'Base: main' }).click();
  await button(page, 'Fetch').click();
  await expect(page.getByRole('img', { name: '1 commit behind origin/main' }).last()).toBeVisible();
  await expectAccessible(page);
  await page.keyboard.press('Escape');
  await expect(dialog(page).getByRole('status')).toContainText('main is 1 commit behind origin/main.');
  await page.getByLabel('Existing branch').click();
  await pick(page, 'Branch', 'origin/topic');
  await button(page, 'Create workspace').click();

  await expect(page.getByRole('heading', { name: 'topic' })).toBeVisible();
  await expect(page.getByText('The base, main, is 1 commit behind origin/main.')).toBeVisible();
  await expect(region(page, 'Details')).toContainText(`Base commit${started}`);
  await expect(page.getByRole('status').filter({ hasText: 'were skipped' })).toContainText('touch prepared');
  const prepared = join(await region(page, 'Details').locator('code').last().textContent(), 'prepared');
  expect(existsSync(prepared)).toBe(false);
  await button(page, 'Trust and run them').click();
  await expect.poll(() => existsSync(prepared)).toBe(true);
  await expect(page.getByText('were skipped')).toBeHidden();

  await button(page, 'Change base').click();
  await button(page, 'Use origin/main').click();
  await button(dialog(page), 'Change base').click();
  await expect(region(page, 'Details')).toContainText('Commits1 commit behind origin/main');
});

test('archiving is undone with all its work, and deleting says exactly what is lost @extra', async ({
  page,
  drover,
  project,
  workspace,
}) => {
  const { id, path } = await workspace(ODD_BRANCH, { 'notes.txt': 'unsaved\n' });
  drover.git(path, 'commit', '--allow-empty', '--message', 'Only here');
  await drover.session('cat', { workspaceId: id });
  await page.goto(`/workspaces/${id}`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(ODD_BRANCH);
  await expect(page.getByRole('img', { name: '1 commit ahead of main' })).toBeVisible();
  await expectAccessible(page);

  await chooseFromMenu(page, 'Workspace actions', 'Archive');
  await expect(dialog(page)).toContainText('1 running session will end');
  await button(page, 'End and archive').click();
  await expect(button(page, 'Undo')).toBeVisible();
  await expect(page.getByText('Restoring it brings back')).toBeVisible();
  await expect(region(page, 'Sessions').getByRole('listitem')).toContainText('Ended');
  await expect(page.getByRole('button', { name: 'Restore' })).toHaveCount(1);
  expect(existsSync(path)).toBe(false);
  await button(page, 'Undo').click();
  await expect(page.getByRole('link', { name: 'Changes 1' })).toBeVisible();
  await expect.poll(() => existsSync(join(path, 'notes.txt'))).toBe(true);

  await chooseFromMenu(page, 'Workspace actions', 'Delete for good');
  await expect(dialog(page)).toContainText(/1 commit that no other.*1 uncommitted filenotes.txt.*1 session/);
  await page.getByRole('switch', { name: 'Keep the branch' }).click();
  await expect(dialog(page)).toContainText('The branch is kept.');
  await expect(dialog(page)).not.toContainText('1 commit');
  writeFileSync(join(path, 'late.txt'), 'written meanwhile');
  await button(dialog(page), 'Delete for good').click();
  await expect(dialog(page)).toContainText(/late.txt.*has changed meanwhile/);
  await button(dialog(page), 'Delete for good').click();
  await expect(page).toHaveURL(`/projects/${project.id}`);
  expect(branchesOf(drover, project)).toEqual([ODD_BRANCH, 'main']);
  await page.goto(`/workspaces/${id}/changes`);
  await expect(page.getByText('There is no such workspace')).toBeVisible();
});

test('the project page imports worktrees, prunes after a dry run, and restores @extra', async ({
  page,
  drover,
  project,
  workspace,
}) => {
  const merged = await workspace('merged');
  drover.git(merged.path, 'commit', '--allow-empty', '--message', 'Done');
  drover.git(project.path, 'merge', 'merged');
  rmSync((await workspace('gone')).path, { recursive: true });
  drover.git(project.path, 'worktree', 'add', '-b', 'by-hand', '../by-hand');
  project.write('../by-hand/README.md', '# shop\nand more\n');

  await page.goto(`/projects/${project.id}`);
  await button(page, 'Import…').click();
  await button(page, 'Import by-hand').click();
  await expect(rowOf(page, 'by-hand').getByTitle('1 file changed')).toHaveText('+1 −0');

  await chooseFromMenu(page, 'More about workspaces', 'Prune workspaces');
  await expect(dialog(page).getByRole('listitem')).toHaveText(['goneFolder is gone', 'mergedMerged']);
  expect(existsSync(merged.path)).toBe(true);
  await dialog(page).getByLabel('gone').uncheck();
  await button(page, 'Archive 1 workspace').click();
  await button(page, '1 archived workspace').click();
  expect(existsSync(merged.path)).toBe(false);
  await button(rowOf(page, 'merged'), 'Restore').click();
  await expect(sidebar(page).getByRole('link', { name: 'merged' })).toBeVisible();

  await shortcut(page, 'K');
  await dialog(page).getByRole('combobox').fill('shop gone');
  await page.keyboard.press('Enter');
  await button(page, 'Make it again').click();
  await expect(page.getByRole('link', { name: 'Files', exact: true })).toBeVisible();
});

test('a plain folder and a repository with no commit say why they have one workspace', async ({
  page,
  drover,
}) => {
  declareAgents(drover, SCRIBE);
  await drover.api.call('projects.create', { path: join(drover.write('plain/a.txt', ''), '..') });
  drover.git(drover.home, 'init', 'unborn');
  await drover.api.call('projects.create', { path: join(drover.home, 'unborn') });
  await page.goto('/');
  await page.getByLabel('Agent', { exact: true }).selectOption('scribe');
  await expect(page.getByText('This folder is not a git repository')).toBeVisible();
  await page.getByLabel('Project', { exact: true }).selectOption('unborn');
  await expect(page.getByText('This repository has no commit yet')).toBeVisible();
  await startScribe(page, 'Begin');
  await new TerminalPane(page).shows('on main.');
  await sidebar(page).getByTitle('Project folder', { exact: true }).click();
  await expect(page.getByRole('navigation', { name: 'Workspace' }).getByRole('link')).toHaveText([
    'Overview',
    'Files',
    'Preview',
    'Services',
  ]);
});

test('the side panel follows the active session, and keeps its width @extra', async ({
  page,
  drover,
  workspace,
  start,
}) => {
  await start({ name: 'elsewhere', command: ['cat'] });
  const { id } = await workspace('beside', { 'fresh.txt': 'a fresh line\n' });
  const terminal = await TerminalPane.open(page, await drover.session('cat', { workspaceId: id }));
  const { cols } = await terminal.read();
  await shortcut(page, 'G');
  await expect(side(page)).toContainText('a fresh line');
  await terminal.expect('cols').toBeLessThan(cols * 0.6);

  const width = async () => Math.round((await side(page).boundingBox()).width);
  const before = await width();
  await page.getByRole('separator', { name: 'Resize the side panel' }).press('ArrowLeft');
  await expect.poll(width).toBeGreaterThan(before);
  const widened = await width();
  await shortcut(page, 'E');
  await page.reload();
  await expect(side(page).getByRole('treeitem', { name: 'fresh.txt' })).toBeVisible();
  expect(await width()).toBe(widened);
  await expectAccessible(page);

  await sidebar(page).getByTitle('elsewhere').click();
  await expect(side(page).getByRole('treeitem')).toHaveText(['README.md']);
  await shortcut(page, 'E');
  await expect(side(page)).toBeHidden();
  await expect(terminal.element.locator('textarea')).toBeFocused();
  await button(page, 'Show Changes').click();
  await expect.poll(width).toBe(widened);
});

test('on a phone, Changes is one tap from the terminal and one tap back', async ({
  newPage,
  drover,
  project,
  workspace,
}) => {
  const { id } = await workspace(ODD_BRANCH, { 'fresh.txt': 'a fresh line\n' });
  const page = await newPage(PHONE);
  const terminal = await TerminalPane.open(page, await drover.session('cat', { workspaceId: id }));
  await button(page, 'Show Changes').tap();
  await expect(side(page)).toContainText('a fresh line');
  await page.getByRole('tab', { name: 'Files' }).tap();
  await button(page, 'Back to the session').tap();
  await expect(terminal.element).toBeVisible();

  await chooseFromMenu(page, 'Session actions', 'Open the workspace');
  await expect(region(page, 'Details')).toContainText('1 file');
  await expectFitsPhone(page);
  await page.getByRole('link', { name: project.name, exact: true }).tap();
  await expect(rowOf(page, ODD_BRANCH)).toContainText('+1');
  await expectFitsPhone(page);
});

test('idle workspaces are not polled, and an event reads only its own again', async ({
  page,
  drover,
  project,
  workspace,
}) => {
  const [touched] = [await workspace('touched'), await workspace('idle', { 'idle.txt': 'one\n' })];
  await page.clock.install();
  await page.goto(`/projects/${project.id}`, { waitUntil: 'networkidle' });
  await expect(rowOf(page, 'idle')).toContainText('+1');
  const asked = new Set();
  page.on(
    'request',
    (request) => request.url().endsWith('/summary') && asked.add(request.url().split('/').at(-2)),
  );
  // Short of the socket's heartbeat, whose loss would read everything again.
  await page.clock.runFor(30_000);
  await drover.api.call('files.create', { id: touched.id, path: 'new.txt', kind: 'file' });
  await expect(rowOf(page, 'touched').getByTitle('1 file changed')).toBeVisible();
  expect([...asked]).toEqual([touched.id]);
});

test('a viewer can look at a workspace, and is offered nothing that changes it', async ({
  page,
  drover,
  project,
  workspace,
}) => {
  const { id } = await workspace('watched', { 'fresh.txt': 'a fresh line\n' });
  await withRole(drover, 'viewer', async () => {
    await page.goto(`/workspaces/${id}`);
    await expect(region(page, 'Details')).toContainText('1 file');
    await expect(button(page, 'New session')).toBeHidden();
    await expect(page.getByRole('form', { name: 'Start work' })).toBeHidden();
    await button(page, 'Workspace actions').click();
    await expect(page.getByRole('menuitem')).toHaveText(['Copy path']);
    await main(page).getByRole('link', { name: project.name }).click();
    await expect(rowOf(page, 'watched')).toBeVisible();
    await expect(page.getByRole('button', { name: /^(New|Add|Start)/ })).toHaveCount(0);
  });
});
